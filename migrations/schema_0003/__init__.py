"""What revision 0003 creates: the books, zones' identities, and the triggers that keep them."""
