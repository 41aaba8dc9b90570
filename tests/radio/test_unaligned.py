import pytest
from support import clique_of, emulate, logged


@pytest.mark.parametrize("capacity", [0.5, 1.0])
def test_a_clique_with_slot_offsets_delivers_its_closed_form(capacity):
    mac = {"sync": "none", "capacity": capacity, "header_bits": 16, "receivers": "physical"}
    result = emulate(duration=20, nodes=clique_of(5, demand=1), mac=mac)
    p = capacity / 5
    assert result.throughput == pytest.approx(5 * p * (1 - p) ** 8 * 1250, rel=0.05)


def test_in_a_clique_a_frame_is_decoded_exactly_when_nothing_overlaps_it():
    _, log = logged(duration=1, nodes=clique_of(4, demand=1), mac={"sync": "none"})
    assert [f.start_us for f in log.frames] == sorted(f.start_us for f in log.frames)
    frames = [frame for frame in log.frames if frame.kind != "ack"]
    assert len({frame.start_us % 800 for frame in frames}) == 4
    for before, frame, after in zip(frames, frames[1:], frames[2:], strict=False):
        alone = before.end_us <= frame.start_us and frame.end_us <= after.start_us
        assert len(frame.decoded_by) == (3 if alone else 0)


def test_frame_offsets_leave_the_throughput_alone():
    result = emulate(duration=20, nodes=clique_of(5, demand=1), mac={"sync": "slot"})
    assert result.throughput == pytest.approx(512, rel=0.03)
    assert result.nodes != emulate(duration=20, nodes=clique_of(5, demand=1)).nodes


@pytest.mark.parametrize("schedule", ["random", "sticky"])
def test_losing_power_in_mid_frame_loses_no_packet_from_the_count(schedule):
    events = [
        {"at": 0.3 + n * 0.0503, "node": n // 2 % 2, "power": ["off", "on"][n % 2]}
        for n in range(20)
    ]
    mac = {"sync": "none", "schedule": schedule, "adaptive_capacity": True}
    result = emulate(duration=1.5, nodes=clique_of(3, demand=1), mac=mac, events=events)
    assert result.losses["power_off"] > 0
    for node in result.nodes:
        assert node.generated == node.delivered + node.dropped + node.queued
