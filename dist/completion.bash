# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for srpcc and srpcc-pce. The words come from the program's own help.

_srpcc_words()
{
	local program=$1 previous=$2 usage choices

	shift 2
	if (($# == 0)); then
		"$program" help | awk '/^  [a-z]/ { print $1 }'
		return
	fi
	usage=$("$program" "$1" help 2>/dev/null | sed '/^$/q')
	if (($# == 1)) && [[ $usage =~ ^Usage:\ [^\ ]+\ $1\ [a-z] ]]; then
		sed -nE "s/^.{7}[a-z-]+ $1 ([a-z]+).*/\\1/p" <<<"$usage"
		return
	fi
	usage=$("$program" "${@:1:2}" help 2>/dev/null || echo "$usage")
	usage=$(sed -E '/^$/,$d; 1s/^Usage: [^ ]+ [^ ]+( [a-z]+)?//' <<<"$usage" | tr -s ' \n' ' ')
	if [[ $usage =~ \ $previous\ \{([^\}]*)\} ]]; then
		choices=${BASH_REMATCH[1]}
		tr ' ' '\n' <<<"$choices" | grep '[a-z]'
	elif [[ $usage =~ \ $previous\ DEV ]]; then
		ls /sys/class/net
	elif [[ ! $usage =~ \ $previous\ [A-Z] ]]; then
		(($# == 1)) || usage=$(sed -E 's/\{[^}]*\}//g' <<<"$usage")
		tr ' ' '\n' <<<"$usage" | grep -x '[a-z][a-z0-9-]*'
	fi
}

_srpcc()
{
	local current=$2 previous=$3 words=("${COMP_WORDS[@]:1:COMP_CWORD-1}") offer

	while [[ ${words[0]:-} == -* ]]; do
		[[ ${words[0]} != -[nib] ]] || words=("${words[@]:1}")
		words=("${words[@]:1}")
	done
	case $previous:$current in
	-n:*) offer=$(ls /run/netns 2>/dev/null) ;;
	-b:* | decode:*) offer=$(compgen -f -- "$current") ;;
	*:-*) offer='-batch -color -details -force -json -netns -pretty -statistics -version' ;;
	*) offer=$(_srpcc_words "$1" "$previous" "${words[@]}") ;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$offer" -- "$current")
}

complete -F _srpcc srpcc srpcc-pce
