"""The searches and bounds with which `auto` goes on from GA-LSMF."""
