"""The dashboard's colours and marks. Colour only repeats what a mark or a word says."""

from rich.style import Style

# Named colours follow the terminal's own palette, and these greys show on dark and on light.
PLAIN = Style()
STRONG = Style(bold=True)
MUTED = Style(color="grey54")
FAINT = Style(color="grey35")
GOOD = Style(color="green")
HELD = Style(color="yellow")
BAD = Style(color="red")
CALM = Style(color="blue")
FLOW = Style(color="magenta")
ACCENT = Style(color="cyan")
KEY = ACCENT + STRONG
REVERSE = Style(reverse=True)
SELECTED = KEY + REVERSE
# The underline parts a bar from the one below it.
SEGMENT = Style(reverse=True, underline=True)

ASCII_MARKS = str.maketrans(
    "─━│┃╭╮╰╯├┤┴■█●•○◆▸▶‖▲▼▴·×≠…→←↑↓",
    "-=||++++||+##**o@>>|^v^.x!~><^v",
)
"""What stands for each mark where the terminal has only ASCII."""
