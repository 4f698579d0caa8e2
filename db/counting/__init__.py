"""What servers and screens report: deliveries, uptimes and plays."""
