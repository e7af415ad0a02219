"""The `satisficing` command."""
