"""The frozen parts of revision 0001."""
