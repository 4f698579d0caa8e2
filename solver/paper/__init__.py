"""The methods of Kumar, Jacob and Sriskandarajah (2001), under the paper's names."""
