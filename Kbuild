# SPDX-License-Identifier: GPL-2.0
obj-m := srpcc.o
srpcc-y := kmod/frame.o kmod/main.o kmod/netlink.o
ccflags-y := -I$(src)
