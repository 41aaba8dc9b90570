"""Turns the bytes that a terminal sends into the names of keys."""

import codecs
import re

_SEQUENCE = re.compile(r"\x1b(?:\[\[?([0-?]*)[ -/]*|O)([@-~])")
_UNFINISHED = re.compile(r"\x1b(\[[ -?]{0,16}|O)?")
_BY_LETTER = {"A": "up", "B": "down", "C": "right", "D": "left", "H": "home", "F": "end"}
_BY_NUMBER = {"1": "home", "7": "home", "4": "end", "8": "end", "5": "page-up", "6": "page-down"}
_CONTROLS = {
    " ": "space",
    "\t": "tab",
    "\r": "enter",
    "\n": "enter",
    "\x1b": "escape",
    "\x7f": "backspace",
    "\x08": "backspace",
    "\x0c": "ctrl-l",
    "\x15": "ctrl-u",
}


class KeyDecoder:
    """A key is a printable character or a longer name. Unknown sequences are dropped whole."""

    def __init__(self) -> None:
        self._decoder = codecs.getincrementaldecoder("utf-8")("ignore")
        self._held = ""

    @property
    def is_waiting(self) -> bool:
        """Whether the input ended in what may be the Escape key or the start of a sequence."""
        return bool(self._held)

    def feed(self, data: bytes) -> list[str]:
        text, self._held = self._held + self._decoder.decode(data), ""
        keys, position = [], 0
        while position < len(text):
            if _UNFINISHED.fullmatch(text, position):
                self._held = text[position:]
                break
            if found := _SEQUENCE.match(text, position):
                keys.append(_name(found[1] or "", found[2]))
                position = found.end()
            else:
                character = text[position]
                keys.append(_CONTROLS.get(character, character * character.isprintable()))
                position += 1
        return [key for key in keys if key]

    def give_up(self) -> list[str]:
        """Nothing more came."""
        held, self._held = self._held, ""
        return ["escape"] if held == "\x1b" else []


def _name(parameters: str, final: str) -> str:
    number, _, modifier = parameters.partition(";")
    if final == "Z":
        return "shift-tab"
    name = _BY_NUMBER.get(number, "") if final == "~" else _BY_LETTER.get(final, "")
    return f"shift-{name}" if name and modifier == "2" else name
