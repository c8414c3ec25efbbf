// SPDX-License-Identifier: GPL-2.0

//! The GPIOs that a part needs, and their polarity.

use wire::Part;

use super::report::{Report, Rule};
use super::Chip;

const GPIO_ACTIVE_LOW: u32 = 1;

pub(crate) fn check(report: &mut Report, Chip { node, part }: Chip<'_>) {
    if part == Part::Ds99r101 {
        let because = "a strap sets the swing";
        report.needs(node, "ti,high-swing", "vodsel-gpios", because);
    }

    let name = "powerdown-gpios";
    // By convention the flags are the last of two or more cells.
    let cells = node.follow(name).and_then(|chip| chip.cell("#gpio-cells"));
    let flags = cells
        .filter(|&cells| cells > 1)
        .and_then(|cells| node.cells(name).nth(cells as usize));
    if flags.is_some_and(|flags| flags & GPIO_ACTIVE_LOW == 0) {
        report.warn(
            Rule::Polarity,
            node,
            format!("`{name}` is active high, but a {part} powers down when its pin is low"),
            "use GPIO_ACTIVE_LOW, unless the board inverts the signal",
        );
    }
}
