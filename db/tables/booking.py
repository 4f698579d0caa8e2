"""What booking keeps."""
