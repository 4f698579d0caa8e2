"""How release 1.1 worked out its statements, by replaying the log of edits.

The upgrade runs it once, to post the past days with the figures that sellers have invoiced. It keeps that
release's rules, faults included, and nothing else imports it.
"""
