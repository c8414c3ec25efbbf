// SPDX-License-Identifier: GPL-2.0

//! What `serdes check` says of each SoC's CSI-2 receiver, and the manual's table of them.

#[path = "../../src/check/receivers/table.rs"]
mod table;

use crate::check::BOARD;
use crate::{Bench, Run};
use table::{Catch, Evidence, Receiver, RECEIVERS};

const MANUAL: &str = include_str!("../../../../Documentation/serdes/receivers.rst");
const RIG: &str = include_str!("../../../rig/drivers.txt");

const CHIP_STOPS: &str = "&des_out { clock-noncontinuous; };";
const RECEIVER_STOPS: &str = "&csi_in { clock-noncontinuous; };";
const CHIP_ENDPOINT: &str = "warning[lanes]: /i2c/deserializer@36/port@1/endpoint";

/// Checks that the board gives these findings with that receiver, and no others.
#[track_caller]
fn finds(compatibles: &str, change: &str, wanted: &[&str]) -> Run {
    let compatibles = compatibles.replace(' ', "\", \"");
    let bench = Bench::new();
    let source = format!("{BOARD}&csi {{ compatible = \"{compatibles}\"; }};{change}");
    bench.compile("board.dtb", &source);
    let run = bench.run("check board.dtb");
    let found = run.text.lines().filter(|line| line.contains("]: /"));
    assert_eq!(found.collect::<Vec<_>>(), wanted, "{}", run.text);
    run.expect(0, &[])
}

#[test]
fn warns_of_a_receiver_without_rgb888() {
    for compatibles in [
        "qcom,sc7280-camss",
        "ti,dra72-pre-es2-cal",
        "renesas,r9a07g044-csi2 renesas,rzg2l-csi2",
        "ST,STM32MP25-CSI",
    ] {
        finds(compatibles, "", &["warning[bus]: /csi"]).expect(0, &["no RGB888", "source only"]);
    }
}

#[test]
fn is_silent_about_receivers_that_work_or_are_unknown() {
    for compatibles in [
        "brcm,bcm2835-unicam",
        "raspberrypi,rp1-cfe",
        "ti,j721e-csi2rx cdns,csi2rx",
        "rockchip,rk3588-mipi-csi2 rockchip,rk3568-mipi-csi2",
        "fsl,imx8mp-mipi-csi2 fsl,imx8mm-mipi-csi2",
        "renesas,r8a77965-csi2",
        "qcom,camss-phy",
    ] {
        finds(compatibles, "", &[]);
    }
}

#[test]
fn follows_the_receiver_to_a_dma_engine_without_rgb888() {
    let through_a_multiplexer = r#"
        &csi { port@1 { reg = <1>; csi_out: endpoint { remote-endpoint = <&mux_in>; }; }; };
        / {
            mux {
                port@1 { reg = <1>; mux_in: endpoint { remote-endpoint = <&csi_out>; }; };
                port@2 { reg = <2>; mux_out: endpoint { remote-endpoint = <&dma_in>; }; };
            };
            dma {
                compatible = "fsl,imx8mm-csi", "fsl,imx7-csi";
                port { dma_in: endpoint { remote-endpoint = <&mux_out>; }; };
            };
        };"#;
    let wanted = ["warning[bus]: /dma"];
    finds("fsl,imx7-mipi-csi2", through_a_multiplexer, &wanted).expect(0, &["imx7-media-csi"]);
}

#[test]
fn imx93_needs_the_chips_clock_to_stop() {
    const IMX93: &str = "fsl,imx93-mipi-csi2";
    finds(IMX93, "", &[CHIP_ENDPOINT]).expect(0, &["add `clock-noncontinuous`"]);
    finds(IMX93, RECEIVER_STOPS, &[CHIP_ENDPOINT]);
    finds(IMX93, CHIP_STOPS, &[]);
}

#[test]
fn unicam_needs_both_ends_to_agree_on_the_clock() {
    const UNICAM: &str = "brcm,bcm2835-unicam";
    let wanted = ["warning[lanes]: /csi/port/endpoint"];
    finds(UNICAM, CHIP_STOPS, &wanted);
    finds(UNICAM, RECEIVER_STOPS, &wanted);
    finds(UNICAM, &format!("{CHIP_STOPS}{RECEIVER_STOPS}"), &[]);
}

#[test]
fn an_fpga_block_must_be_built_for_rgb888() {
    const XILINX: &str = "xlnx,mipi-csi2-rx-subsystem-5.0";
    let built_for = |data_type| format!("&csi {{ xlnx,csi-pxl-format = <{data_type}>; }};");
    finds(XILINX, &built_for(0x24), &[]);
    finds(XILINX, &built_for(0x2b), &["warning[bus]: /csi"]).expect(0, &["is 0x2b"]);
}

#[test]
fn warns_of_tegras_settle_time_and_of_a_source_that_it_would_start() {
    const TEGRA: &str = "nvidia,tegra210-csi";
    const SETTLE: &str = "warning[csi-timing]: /csi";
    let source = r#"
        &des { port@0 { reg = <0>; des_in: endpoint { remote-endpoint = <&source_out>; }; }; };
        / { source { port { source_out: endpoint { remote-endpoint = <&des_in>; }; }; }; };"#;
    finds(TEGRA, "", &[SETTLE]);
    let wanted = ["warning[endpoint]: /source/port/endpoint", SETTLE];
    finds(TEGRA, source, &wanted);
}

fn cells(receiver: &Receiver) -> [String; 5] {
    let evidence = match receiver.evidence {
        Evidence::Run => "run",
        Evidence::Read => "read",
    };
    let codes = match receiver.codes {
        [] => "none".into(),
        codes => codes.join(", "),
    };
    let catch = receiver.catch.map_or("", |catch| match catch {
        Catch::OwnClockMode => "`Clock mode`_",
        Catch::NonContinuousClock => "`Stopped clock`_",
        Catch::BuiltForOneType => "`Data type`_",
        Catch::Tegra => "`Tegra`_",
    });
    let (driver, found_in) = (receiver.driver.into(), receiver.found_in.into());
    [driver, found_in, evidence.into(), codes, catch.into()]
}

#[test]
fn the_manual_shows_the_table() {
    let line = |[a, b, c, d, e]: [String; 5]| {
        format!("{}\n", format!("{a:20} {b:20} {c:5} {d:14} {e}").trim_end())
    };
    let rule = line([20, 20, 5, 14, 16].map(|width| "=".repeat(width)));
    let heading = line(["Driver", "In", "Known", "Bus codes", "Mind"].map(String::from));
    let rows: String = RECEIVERS.iter().map(cells).map(line).collect();
    let table = format!("{rule}{heading}{rule}{rows}{rule}");
    assert!(MANUAL.contains(&table), "receivers.rst lacks:\n{table}");
}

#[test]
fn the_rows_marked_as_run_are_those_of_the_rig() {
    let in_rig = |receiver: &Receiver| {
        let mut rows = RIG.lines().map(|row| row.split_whitespace());
        rows.any(|mut row| {
            let start = receiver.compatibles[0].split('*').next().unwrap();
            row.next().is_some_and(|name| name.starts_with(start))
                && row.next() == Some(receiver.driver)
        })
    };
    for receiver in RECEIVERS {
        let run = receiver.evidence == Evidence::Run;
        assert_eq!(run, in_rig(receiver), "{}", receiver.found_in);
    }
}
