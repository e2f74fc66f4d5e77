"""The router's compiled core. Read `layout`, `segments`, `insertion` and `anneal` first."""
