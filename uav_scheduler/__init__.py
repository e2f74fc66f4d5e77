"""Scheduling for disaster-relief drone fleets."""

from pkgutil import extend_path

# Python started in a checkout finds this folder before the installed package, which is the one
# that holds the generated `msg` and `srv`. Searching both keeps the messages importable.
__path__ = extend_path(__path__, __name__)
