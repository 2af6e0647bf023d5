# SPDX-License-Identifier: GPL-2.0-only
#
# Count the TAP of run-tests, and show what failed. A skipped test fails, and
# so does a program or suite that ends early or badly without saying why.

function failure(what) {
	printf "%sFAILED: %s: %s: %s\n\n", context, FILENAME, program, what
	context = ""
	failed++
	explained = suite_explained = 1
}

/^# test / { program = $3; plan = -1; seen = explained = 0; context = ""; next }
/^1\.\.[0-9]+/ { plan = substr($1, 4) + 0; next }
/^(not )?ok [0-9]/ {
	seen++
	if ($1 == "ok" && toupper($0) !~ /# *(SKIP|XFAIL)/)
		passed++
	else
		failure($0)
	context = ""
	next
}
/^# exit / {
	if (seen != plan || !seen)
		failure("ran " seen " of " plan " tests")
	else if ($3 && !explained)
		failure("exit status " $3)
	program = context = ""
	next
}
/^# suite / {
	if (program != "" || ($3 && !suite_explained) || context ~ /simboard: /)
		failure("the suite ended with status " $3)
	program = context = ""
	suite_explained = 0
	next
}
length(context) < 20000 { context = context $0 "\n" }

END {
	printf "%d passed, %d failed\n", passed, failed
	exit failed || !passed
}
