"""IEEE 802.11's distributed coordination function, with and without REACT."""
