"""The methods that the paper compares NG with: `hnn`, `hnn-local` and `gnn`."""
