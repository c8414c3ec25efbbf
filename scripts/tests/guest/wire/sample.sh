# SPDX-License-Identifier: GPL-2.0
# board: none
# modules: none
#
# The sample module uses serdes_wire.ko, and no driver does.

. /src/scripts/guest/lib.sh

check "the sample loads" modprobe serdes_wire_sample
check "it brings in serdes_wire" contains /proc/modules '^serdes_wire .* serdes_wire_sample,'
check "a good cable carries every pixel" log_has 'good cable: 1600 of 1600 pixels'
check "a good cable breaks no rule" log_lacks 'good cable: clock'
check "one damaged word costs one pixel" log_has 'bad cable: 1599 of 1600 pixels'
check "the damage is located" log_has 'bad cable: clock 1[0-9]{2}, lane A5: .* running disparity'
check "it is reported once" equal "$(log_count 'bad cable: clock')" 1
check "the sample unloads" rmmod serdes_wire_sample

grep '^ds9' /lib/modules/*/modules.dep >drivers
check "the drivers' dependencies are listed" contains drivers serdes_kapi.ko
check "no driver needs serdes_wire" fails grep serdes_wire drivers
