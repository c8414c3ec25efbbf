// SPDX-License-Identifier: GPL-2.0

//! `serdes decode` on CSI-2 as other senders and tools give it.

use wire::csi2::{self, DataId, Header};

use crate::captures::{assert_clean, decode, encode};
use crate::readers::survives;
use crate::{gradient, pixels, ppm, Bench};

/// The bytes in the packet of one of the gradient's lines.
const LINE: usize = 4 + 96 + 2;

/// The gradient's packets: Frame Start, twelve lines and Frame End.
fn packets() -> Vec<Vec<u8>> {
    let file = encode("csi2");
    let (start, rest) = file.split_at(4);
    [start]
        .into_iter()
        .chain(rest.chunks(LINE))
        .map(Vec::from)
        .collect()
}

fn short(id: u8, word_count: u16) -> Vec<u8> {
    let id = DataId(id);
    Header { id, word_count }.to_bytes().into()
}

fn long(id: u8, payload: &[u8]) -> Vec<u8> {
    let mut packet = vec![0; payload.len() + 6];
    csi2::pack(DataId(id), payload, &mut packet).unwrap();
    packet
}

fn on_channel(channel: u8, packet: &[u8]) -> Vec<u8> {
    let header = short(
        packet[0] | channel << 6,
        u16::from_le_bytes([packet[1], packet[2]]),
    );
    [&header, &packet[4..]].concat()
}

fn with_syncs(lanes: usize, filler: &[u8]) -> Vec<u8> {
    let burst = |packet: Vec<u8>| [&vec![0xb8; lanes], &packet, filler].concat();
    packets().into_iter().flat_map(burst).collect()
}

fn with_line_packets() -> Vec<u8> {
    let framed = |(packet, n): (Vec<u8>, u16)| match n {
        0 => [packet, long(0x12, b"registers")].concat(),
        13 => [short(0x08, 7), packet].concat(),
        _ => [short(0x02, n), packet, short(0x03, n), long(0x11, &[0; 5])].concat(),
    };
    packets().into_iter().zip(0..).flat_map(framed).collect()
}

#[test]
fn reads_hex_dumps() {
    let bench = Bench::new();
    bench.write("wire", encode("csi2"));
    for (command, order) in [
        ("xxd wire", "dump\n"),
        ("xxd -g1 -u -c 13 wire", "dump\n"),
        ("xxd -p wire", "dump\n"),
        ("xxd -p wire | tr -d '\\n'", "dump\n"),
        ("xxd -p -c 1 wire", "dump\n"),
        ("xxd -i wire", "dump\n"),
        ("xxd -e wire", "little-endian"),
        ("od -Ax -tx1z wire", "dump\n"),
        ("od -An -tx1 wire", "dump\n"),
        ("od -x wire", "little-endian"),
        ("od -Ad -tx4 wire", "little-endian"),
        ("hexdump -C wire", "dump\n"),
        ("hexdump wire", "little-endian"),
        // In colour, and from a web page.
        (
            r"od -Ax -tx1 wire | sed 's/\w\+/\x1b[1;32m&\x1b[0m/g'",
            "dump\n",
        ),
        (r"od -An -tx1 wire | sed 's/ /\xc2\xa0/g'", "dump\n"),
        (
            "xxd -g1 wire | sed 's/^/[   12.345678] csi 1-0036: /'",
            "dump\n",
        ),
    ] {
        assert_clean("csi2", bench.shell(command)).expect(0, &[order]);
    }
    let cut = bench.shell("xxd wire | sed 9d");
    decode("csi2", cut)
        .0
        .expect(2, &["line 9: the offset \"00000090\" does not follow on"]);
    let typo = bench.shell("xxd -p -c 1 wire | sed '9s/.*/4g/'");
    decode("csi2", typo)
        .0
        .expect(2, &["line 9: \"4g\" is not whole bytes"]);
    let bomb = "0000 00 01 00 1a\n*\nffffff00\n";
    decode("csi2", bomb).0.expect(2, &["limit of 16 MiB"]);
}

/// The dump is over a MiB even as bytes, and its black lines are squeezed into stars.
#[test]
fn streams_a_long_dump() {
    let bench = Bench::new();
    let picture = ppm(200, 60, |x, y| if y % 2 == 0 { [0; 3] } else { [x, y, 7] });
    bench.write("in.ppm", &picture);
    bench
        .run("encode --format csi2 in.ppm -o one")
        .expect(0, &[]);
    bench.write("wire", bench.read("one").repeat(32));
    for command in [
        "hexdump -C wire",
        "od -tx1 wire",
        "xxd -p wire | tr -d '\\n'",
        "cat wire",
    ] {
        bench.write("dump", bench.shell(command));
        bench
            .run("decode --format csi2 dump -o out.ppm")
            .expect(0, &["200x60, 32 frames, 0 v"]);
        assert_eq!(pixels(&bench.read("out.ppm")), pixels(&picture));
    }
}

#[test]
fn skips_sync_bytes() {
    for (lanes, filler) in [
        (1, &[][..]),
        (2, &[]),
        (2, &[0xff, 0, 0xff, 0, 0, 0, 0, 0]),
        (4, &[0; 6]),
    ] {
        let note = format!("sync bytes (0xb8), as from {lanes} lane");
        assert_clean("csi2", with_syncs(lanes, filler)).expect(0, &[&note]);
    }
    let mut file = with_syncs(2, &[]);
    file[6 + (2 + LINE) + 2 + 9] ^= 1;
    decode("csi2", file)
        .0
        .expect(1, &["packet 2 at byte 112: the CRC", "1 violation"]);
}

#[test]
fn names_the_packets_between_lines() {
    let said = [
        "12 Line Start packets",
        "1 embedded data packet",
        "12 blanking",
        "1 generic short",
    ];
    assert_clean("csi2", with_line_packets()).expect(0, &said);

    let mut file = with_line_packets();
    file[10] ^= 1;
    file[4 + 15 + 4 + LINE..][..4].copy_from_slice(&short(0x03, 9));
    let said = [
        "packet 1 at byte 4: the CRC",
        "Line End has number 9; Line Start had 1",
    ];
    decode("csi2", file).0.expect(1, &said);
}

#[test]
fn picks_a_virtual_channel() {
    let both = |packet: Vec<u8>| {
        let other = if packet.len() > 4 {
            long(0x24, &[9; 6])
        } else {
            packet.clone()
        };
        [on_channel(2, &packet), on_channel(1, &other)].concat()
    };
    let file: Vec<_> = packets().into_iter().flat_map(both).collect();
    let said = [
        "the picture is on virtual channel 2",
        "channel 1 has 14 packets; --channel 1",
    ];
    assert_clean("csi2", &file).expect(0, &said);
    decode("csi2 --channel 1", &file)
        .0
        .expect(0, &["2x12, 1 frame"]);
    decode("csi2 --channel 0", &file)
        .0
        .expect(2, &["no visible pixel", "--channel 2"]);
}

#[test]
fn a_stream_may_start_and_end_anywhere() {
    let file = encode("csi2").repeat(3);
    for start in [1, 4, 50, 3 * LINE + 4, 12 * LINE, 12 * LINE + 4] {
        assert_clean("csi2", &file[start..file.len() - start]);
    }
    let said = ["skipped 56 bytes", "32x3, part of a frame, 0 violations"];
    decode("csi2", &file[50..4 * LINE + 6]).0.expect(0, &said);
}

#[test]
fn goes_on_after_a_lost_header() {
    let mut packets = packets();
    packets[3][0] ^= 3;
    packets[7][1] ^= 4;
    let said = [
        "packet 3 at byte 208: the header has more",
        "packet 7 at byte 616: header bit 10",
        "32x11, 1 frame, 2 v",
    ];
    decode("csi2", packets.concat()).0.expect(1, &said);

    let endless = [&self::packets()[..13], &self::packets()[..]]
        .concat()
        .concat();
    decode("csi2", endless)
        .0
        .expect(1, &["Frame End is missing"]);
}

#[test]
fn says_what_else_a_file_is() {
    let raw = [short(0, 1), long(0x2b, &[1; 40]), short(1, 1)].concat();
    let rgb = pixels(&gradient()).into_raw();
    let xrgb = rgb
        .chunks(3)
        .flat_map(|pixel| [pixel[2], pixel[1], pixel[0], 0])
        .collect();
    for (file, cause) in [
        (raw, "its lines are RAW (0x2b)"),
        (rgb, "look like pixels, not CSI-2 packets"),
        (xrgb, "look like pixels"),
        (vec![0; 3000], "look like pixels"),
        (vec![0x70; 3000], "look like pixels"),
        (
            b"Nothing was captured today.\n".into(),
            "text, but has no bytes",
        ),
    ] {
        decode("csi2", file).0.expect(2, &[cause]).without("hint");
    }
}

#[test]
fn csi2_survives_damage() {
    let bench = Bench::new();
    bench.write("wire", &encode("csi2")[..300]);
    let dumps = ["xxd wire", "hexdump wire", "xxd -i wire"].map(|command| bench.shell(command));
    let seeds = [
        encode("csi2"),
        with_syncs(2, &[0xff, 0]),
        with_line_packets(),
    ];
    survives("csi2", &[seeds, dumps].concat(), 100);
}
