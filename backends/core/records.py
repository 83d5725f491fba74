"""A channel as plain values, under the keys that backups and JSON share."""

from backends.core.channels import Channel


def channel_record(channel: Channel) -> dict[str, object]:
    return {
        "name": channel.name,
        "frequency_hz": channel.frequency_hz,
        "mode": channel.mode,
        "duplex": channel.duplex,
        "offset_hz": channel.offset_hz,
        "tx_tone": channel.tones.tx,
        "rx_tone": channel.tones.rx,
    }
