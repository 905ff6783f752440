"""Private: the geometry of the figures. templates/admin/figures.html draws them as SVG."""
