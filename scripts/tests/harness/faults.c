// SPDX-License-Identifier: GPL-2.0
/* Commits a fault on purpose, for the test that the runner notices each kind. */

#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>

static char *fault = "";
module_param(fault, charp, 0);
MODULE_PARM_DESC(fault, "warning, use-after-free, lock-order or leak");

static DEFINE_MUTEX(first); /* Guards nothing */
static DEFINE_MUTEX(second); /* Likewise */

static void lock_both(struct mutex *outer, struct mutex *inner)
{
	guard(mutex)(outer);
	guard(mutex)(inner);
}

static char *allocate(void)
{
	char *memory = kzalloc(64, GFP_KERNEL);

	OPTIMIZER_HIDE_VAR(memory);
	return memory;
}

static int __init faults_init(void)
{
	if (!strcmp(fault, "warning")) {
		WARN_ON(1);
	} else if (!strcmp(fault, "use-after-free")) {
		char *memory = allocate();

		kfree(memory);
		(void)READ_ONCE(*memory);
	} else if (!strcmp(fault, "lock-order")) {
		lock_both(&first, &second);
		lock_both(&second, &first);
	} else if (!strcmp(fault, "leak")) {
		allocate();
	} else {
		return -EINVAL;
	}
	return 0;
}
module_init(faults_init);

static void __exit faults_exit(void)
{
}
module_exit(faults_exit);

MODULE_DESCRIPTION("Deliberate faults for the lvds-serdes test runner");
MODULE_AUTHOR("The lvds-serdes project");
MODULE_LICENSE("GPL");
