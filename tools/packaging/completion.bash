# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Completion for all four tools. It reads their --help, so it knows no option itself.

# _opto_offer WORDS TYPED
_opto_offer() {
	mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

_opto_offer_files() {
	compopt -o filenames 2>/dev/null
	mapfile -t COMPREPLY < <(compgen -f -- "$1")
}

_opto_complete() {
	local tool=${1/#\~\//$HOME/} typed=$2 previous=$3 help line
	local takes_value='^  (-(.),|   ) --([a-z-]+) ([^ ]+)' choices=': ([a-z0-9]+(, [a-z0-9]+)+)$'
	local operands='^Usage: [^]]*\] \[?([^]]*)'

	COMPREPLY=()
	if [ "$COMP_CWORD" = 1 ]; then
		help=$("$tool" --help 2>/dev/null | sed -n 's/^  \([a-z]\+\) .*/\1/p')
		_opto_offer "$help --help --version" "$typed"
		return
	fi
	help=$("$tool" "${COMP_WORDS[1]}" --help 2>/dev/null) || return 0

	# The shell splits --option=value into three words.
	[ "$previous" != = ] || previous=${COMP_WORDS[COMP_CWORD - 2]}

	while IFS= read -r line; do
		[[ $line =~ $takes_value ]] || continue
		[[ $previous = "--${BASH_REMATCH[3]}" || $previous = -"${BASH_REMATCH[2]:-none}" ]] ||
			continue
		if [[ ${BASH_REMATCH[4]} = FILE* || ${BASH_REMATCH[4]} = PATH ]]; then
			_opto_offer_files "$typed"
		elif [[ $line =~ $choices ]]; then
			_opto_offer "${BASH_REMATCH[1]//,/}" "$typed"
		fi
		return 0
	done <<<"$help"

	if [[ $typed = -* || ! ${help%%$'\n'*} =~ $operands ]]; then
		_opto_offer "$(sed -n 's/^  \(-.,\|   \) \(--[a-z-]*\).*/\2/p' <<<"$help")" "$typed"
		return
	fi

	case ${BASH_REMATCH[1]} in
	IN | *FILE*) _opto_offer_files "$typed" ;;
	*\|*) _opto_offer "${BASH_REMATCH[1]//|/ }" "$typed" ;;
	esac
}

complete -F _opto_complete linescan seg7 depthcam ccdcam
