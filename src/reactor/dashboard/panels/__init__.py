"""One module per panel. Each `draw(canvas, scene)` fills its canvas and returns a caption."""
