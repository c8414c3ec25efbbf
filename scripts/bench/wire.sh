#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Races the wire crate against its references, on one core of the host.

source "$(dirname "$0")/../setup/all.sh"

setup_source
setup_rust
cargo_in drivers/serdes/wire bench --quiet --locked --bench speed
