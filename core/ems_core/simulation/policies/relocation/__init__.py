"""Where available units wait."""
