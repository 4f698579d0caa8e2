"""What revision 0002 adds, one module for each area. Later revisions never change it."""
