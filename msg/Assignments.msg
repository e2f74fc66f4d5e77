# Every step that a node is to run, in order. Drop a step that is no longer listed.

string node
uint64 revision    # rises from 1; ignore any that is not above the one in force
Assignment[] steps
