"""The public JSON routes, and the replies that they keep ready."""
