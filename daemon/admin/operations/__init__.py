"""What a seller can do. The pages and the API both call these, and add only their own wording."""
