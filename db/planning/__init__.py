"""Plans, their decisions, and the planners' leases."""
