"""What sponsors send: what a file is, whether it suits an ad, and a server's copies of them."""
