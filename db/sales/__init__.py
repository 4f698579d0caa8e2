"""What sellers write: zones, deals, bids, designs and sponsors' links, and what booking keeps."""
