"""The colours of blocks. All are light enough to carry dark labels, on a light page or a dark one."""

INK = "#141b26"
BOUND = "#c2271d"

# Neighbours differ in lightness as well as hue, since consecutive transmitters get consecutive colours.
COLOURS = (
    "#7fb0f0",
    "#f6ad62",
    "#56c4ad",
    "#f3a3b8",
    "#a996ee",
    "#edd66b",
    "#93dcf0",
    "#ee8573",
    "#b0d878",
    "#d590d6",
    "#d9b99b",
    "#9aabc0",
)
