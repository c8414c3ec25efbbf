// SPDX-License-Identifier: GPL-2.0

//! What the SoC's CSI-2 receiver needs of the board, as far as its driver is known.

mod table;

use std::iter;

use super::chain::{peer, INPUT};
use super::report::{Report, Rule};
use crate::dt::Node;
use crate::spelling;
use table::{Catch, Evidence, Receiver, RECEIVERS};

const NON_CONTINUOUS: &str = "clock-noncontinuous";
const DATA_TYPE_RGB888: u32 = 0x24;
/// An i.MX7 has a multiplexer between its receiver and its DMA engine.
const MAX_DEVICES: usize = 3;

/// Checks the devices from `input`, the endpoint that the chip's `output` leads to, onwards.
pub(super) fn check(report: &mut Report, output: Node<'_>, input: Node<'_>) {
    let endpoints = iter::successors(Some(input), |&endpoint| next_input(endpoint));
    for endpoint in endpoints.take(MAX_DEVICES) {
        let Some((device, receiver)) = endpoint.device().and_then(known) else {
            continue;
        };
        if receiver.codes.is_empty() {
            let cause = format!("{receiver} has no RGB888, which is all that the chip sends");
            let fix = "add that format to the driver, if the hardware has it";
            report.warn(Rule::Bus, device, cause, fix);
        } else if endpoint.id() == input.id() {
            check_catch(report, receiver, device, output, input);
        }
    }
}

/// Follows a device's only way out. With several, the video need not take a bad one.
fn next_input(input: Node<'_>) -> Option<Node<'_>> {
    let port = input.device()?.ports().max_by_key(|port| port.number())?;
    let mut endpoints = port.endpoints();
    let output = endpoints.next().filter(|_| endpoints.next().is_none())?;
    output.remote().filter(|_| output.id() != input.id())
}

/// Looks a device up as the kernel does, by the first of its compatibles that has a driver.
fn known(device: Node<'_>) -> Option<(Node<'_>, &'static Receiver)> {
    let receiver = device.strings("compatible").find_map(|compatible| {
        let mut rows = RECEIVERS.iter();
        rows.find(|row| spelling::fits(compatible, row.compatibles))
    })?;
    Some((device, receiver))
}

fn check_catch(
    report: &mut Report,
    receiver: &Receiver,
    device: Node<'_>,
    output: Node<'_>,
    input: Node<'_>,
) {
    match receiver.catch {
        Some(Catch::OwnClockMode) if output.has(NON_CONTINUOUS) != input.has(NON_CONTINUOUS) => {
            let cause = format!(
                "only one end of the link has `{NON_CONTINUOUS}`, and {receiver} goes by its own"
            );
            let fix = "set it in both endpoints, or in neither";
            report.warn(Rule::Lanes, input, cause, fix);
        }
        Some(Catch::NonContinuousClock) if !output.has(NON_CONTINUOUS) => {
            let cause = format!("{receiver} fails a stream unless the clock lane stops in it");
            let fix = format!("add `{NON_CONTINUOUS}`");
            report.warn(Rule::Lanes, output, cause, fix);
        }
        Some(Catch::BuiltForOneType) => {
            let is_other = |&found: &u32| found != DATA_TYPE_RGB888;
            if let Some(found) = device.cell("xlnx,csi-pxl-format").filter(is_other) {
                let cause =
                    format!("`xlnx,csi-pxl-format` is {found:#x}, but the chip sends RGB888");
                let fix =
                    format!("build the block for RGB888, and set it to {DATA_TYPE_RGB888:#x}");
                report.warn(Rule::Bus, device, cause, fix);
            }
        }
        Some(Catch::Tegra) => {
            if let Some(source) = output.device().and_then(|chip| peer(chip, INPUT)) {
                let cause = format!("{receiver} would start this source, and never the chip");
                let fix = "leave the chip's port 0 out, and start the source some other way";
                report.warn(Rule::Endpoint, source, cause, fix);
            }
            let cause = format!("{receiver} settles for longer than D-PHY allows at this bit rate");
            let fix = "if lines are lost, lengthen THS_ZERO in `ti,csi-timing`";
            report.warn(Rule::CsiTiming, device, cause, fix);
        }
        _ => {}
    }
}

impl std::fmt::Display for Receiver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Linux 7.3's {} ({}", self.driver, self.found_in)?;
        f.write_str(match self.evidence {
            Evidence::Run => ")",
            Evidence::Read => "; known from its source only)",
        })
    }
}
