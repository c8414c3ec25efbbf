# SPDX-License-Identifier: GPL-2.0
#
# A table of contents: the work is in scripts/, and the kernel's build reads Kbuild.

OWN_KERNEL := demo run image test lint bench soak matrix tool docs rust-analyzer

.PHONY: help $(OWN_KERNEL) modules modules_install graft ungraft dist clean
.NOTPARALLEL:

# File names reach the scripts as they were typed, and stay out of the kernel's make.
override IMAGE := $(value IMAGE)
override BOARD := $(value BOARD)
override SCRIPT := $(value SCRIPT)
export IMAGE BOARD SCRIPT
$(OWN_KERNEL): MAKEOVERRIDES :=

help: ## : show this list
	@awk -F ':[^#]*## ?| ?: ' '/^[a-z_-]+:.*##/ { printf "make %-34s %s\n", $$1 " " $$2, $$3 }' Makefile

demo: ## [IMAGE=file]: send a picture through both pipelines in QEMU
	@scripts/demo.sh "$$IMAGE"

run: ## [BOARD=x.dtso] [SCRIPT=x.sh]: boot a board, to a shell or a script
	@scripts/run.sh -b "$$BOARD" "$$SCRIPT"

image: ## : write the QEMU test image to build/image, to copy elsewhere
	@scripts/image.sh

test: ## [ONLY=name]: run KUnit, guest, host and cargo tests, and lint
	@scripts/suite.sh test $(ONLY)

lint: ## [ONLY=name]: run the linters
	@scripts/suite.sh lint $(ONLY)

bench: ## [ONLY=name]: measure speed, bus traffic and code size
	@scripts/suite.sh bench $(ONLY)

soak: ## [ONLY=name]: run the long stress tests
	@scripts/suite.sh soak $(ONLY)

matrix: ## [ONLY=name]: try other kernels, architectures and compilers
	@scripts/suite.sh matrix $(ONLY)

modules: ## KDIR=dir: build the drivers against your kernel
	+@scripts/modules.sh

modules_install: ## KDIR=dir: install them, below INSTALL_MOD_PATH if set
	+@scripts/modules.sh install

graft: ## KERNEL_SRC=dir: add drivers, bindings and docs to a kernel tree
	@scripts/graft.py "$$KERNEL_SRC"

ungraft: ## KERNEL_SRC=dir: take them out again
	@scripts/graft.py --remove "$$KERNEL_SRC"

tool: ## : build the host tool, build/bin/serdes
	@scripts/tool.sh

docs: ## : build the manual, build/docs/index.html
	@scripts/lint.sh sphinx

rust-analyzer: ## : write rust-project.json for your editor
	@scripts/rust-analyzer.sh

dist: ## : make a source tarball in build/
	@scripts/dist.sh

clean: ## : remove build/, but keep the cached kernel
	rm -rf build rust-project.json
