"""What the chapters share: their parameters, text, tables and figures."""
