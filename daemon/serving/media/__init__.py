"""Uploaded images and videos: what a file is, whether it suits an ad, and a server's copies of them."""
