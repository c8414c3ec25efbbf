#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The linter `layers` must see a circle however it is written, and no circle where there is none.

source "$(dirname "$0")/../lib.sh"

find_python

# layers ROOT A B: lints a crate whose root declares a.rs and b.rs.
layers() {
	printf 'mod a;\nmod b;\n%s\n' "$1" >"$SCRATCH/root.rs"
	printf 'pub struct A;\n%s\n' "$2" >"$SCRATCH/a.rs"
	printf 'pub struct B;\n%s\n' "$3" >"$SCRATCH/b.rs"
	"$PYTHON" "$ROOT/scripts/layers.py" "$SCRATCH"/*.rs
}

circle() {
	local what=$1
	shift
	check "a circle $what" refuses 'in a circle of uses' layers "$@"
}

down='use crate::b::B;'
check "uses that point one way pass" layers 'use a::A;' "$down" ''
circle "of imports" '' "$down" 'use crate::{a::{self, A as Other}};'
circle "through a path" '' "$down" 'fn f() { super::a::A::new(); }'
circle "through a module's name" '' "$down" 'use crate::a; fn f(x: a::A) {}'
circle "through a re-export" 'pub use a::A;' "$down" 'use crate::A;'
circle "through a glob" 'pub use a::*;' "$down" 'use crate::*; fn f(x: A) {}'
circle "through an inline module" '' "$down" 'mod inner { use crate::a::A; }'
circle "through a macro" '' "$down #[macro_export] macro_rules! m { () => {} }" 'use crate::m;'
circle "through the root" 'struct R(a::A);' "$down" 'use crate::R;'
circle "through a method" '' 'impl A { fn f(&self) { self.g() } }' \
	'use crate::a::A; impl A { fn g(&self) {} }'
check "a re-export is no use" layers 'pub use a::A; pub struct R;' 'use crate::R;' ''
check "nor is a comment or a string" layers '' "$down" \
	'/* crate::a::A */ const S: &str = "crate::a::A"; // crate::a::A'
check "unsafe beside wire" refuses 'b.rs: has both unsafe and wire' \
	layers '' '' 'use wire::Hertz; unsafe fn f() {}'
check "forbidding it is fine" layers '' '' '#![forbid(unsafe_code)] use wire::Hertz;'
check "a missing file is named" refuses 'there is no .*/c/mod.rs' layers 'mod c;' '' ''
