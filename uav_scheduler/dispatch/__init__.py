"""Live state: events in, revised routes out. It owns no clock, thread or socket."""
