"""The dashboard. Every address in it is relative, so it works under any prefix that a proxy adds."""
