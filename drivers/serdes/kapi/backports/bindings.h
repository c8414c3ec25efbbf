/* SPDX-License-Identifier: GPL-2.0 */
/* What bindgen reads for the backports crate. */

#if IS_ENABLED(CONFIG_I2C) && !defined(SERDES_HAS_I2C_BINDINGS)
#include <linux/i2c.h>
#endif
