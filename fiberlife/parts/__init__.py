"""Engineering questions about fibres, sleeves, cables, routes and lines."""
