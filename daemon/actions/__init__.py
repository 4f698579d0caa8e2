"""Each thing that a person can do, written once. The commands, the pages and the API call these."""
