# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A BGP speaker that says just what it is told, in hexadecimal written from the RFCs. It listens
# in r1, in AS 65000, with a hold time of 0. What it hears is in $LAB_DIR/NAME.heard.

declare -A SPEAKER_PIPES=()
readonly BGP_MARKER=ffffffffffffffffffffffffffffffff
declare -rA AFI_SAFI=([ipv4]=000101 [ipv6]=000201 [vpn4]=000180 [vpn6]=000280)

# bgp_message TYPE BODY
bgp_message()
{
	local body=${2// /}

	printf '%s%04x%02x%s\n' $BGP_MARKER $((19 + ${#body} / 2)) "$1" "$body"
}

# bgp_attribute FLAGS TYPE VALUE
bgp_attribute()
{
	local value=${3// /}

	printf '%02x%02x%04x%s' $((0x$1 | 0x10)) "$2" $((${#value} / 2)) "$value"
}

# hex_address ADDR: an IPv6 address must have one "::"
hex_address()
{
	local head tail

	if [[ $1 != *:* ]]; then
		read -r -a head <<<"${1//./ }"
		printf %02x "${head[@]}"
		return
	fi
	IFS=: read -r -a head <<<"${1%::*}"
	IFS=: read -r -a tail <<<"${1#*::}"
	while ((${#head[@]} + ${#tail[@]} < 8)); do head+=(0); done
	printf %4s "${head[@]}" "${tail[@]}" | tr ' ' 0
}

# bgp_prefix PREFIX [RD LABEL]: the RD is 65000:RD
bgp_prefix()
{
	local len=${1#*/} octets

	octets=$(hex_address "${1%/*}")
	if (($# > 1)); then
		printf '%02x%05x10000fde8%08x' $((len + 88)) "$3" "$2"
	else
		printf %02x "$len"
	fi
	printf %s "${octets:0:((len + 7) >> 3) * 2}"
}

# bgp_color COLOR [TYPE]
bgp_color()
{
	printf '030b%04x%08x' $((${2:-0} << 14)) "$1"
}

# bgp_target N: 65000:N
bgp_target()
{
	printf '0002fde8%08x' "$1"
}

# bgp_service SID [STRUCTURE]: a Prefix-SID attribute; STRUCTURE is its six octets
bgp_service()
{
	local information

	information=00$(hex_address "$1")00001400${2:+010006$2}
	bgp_attribute c0 40 "$(printf '05%04x0001%04x' $((${#information} / 2 + 4)) $((${#information} / 2)))$information"
}

# bgp_reach FAMILY NEXT-HOP PREFIXES COMMUNITIES [ATTRIBUTES]
bgp_reach()
{
	local hop attributes

	hop=$(hex_address "$2")
	[[ $1 != vpn* ]] || hop=0000000000000000$hop
	attributes=$(bgp_attribute 80 14 "${AFI_SAFI[$1]}$(printf %02x $((${#hop} / 2)))${hop}00$3")
	attributes+=4001010040020040050400000064${4:+$(bgp_attribute c0 16 "$4")}${5:-}
	bgp_message 2 "0000$(printf %04x $((${#attributes} / 2)))$attributes"
}

# bgp_unreach FAMILY [PREFIXES]: with none, End-of-RIB
bgp_unreach()
{
	local attribute

	attribute=$(bgp_attribute 80 15 "${AFI_SAFI[$1]}${2:-}")
	[[ $1 != ipv4 || ${2:-} ]] || attribute=
	bgp_message 2 "0000$(printf %04x $((${#attribute} / 2)))$attribute"
}

# bgp_table COUNT COMMUNITIES: so many /24s from 16.0.0.0 on, by fc00:3::1, a hundred to an UPDATE
bgp_table()
{
	local head

	head=$(bgp_reach ipv4 fc00:3::1 "$(printf 'X%.0s' {1..800})" "$2")
	awk -v count="$1" -v before="${head%%X*}" -v after="${head##*X}" 'BEGIN {
		for (n = 0; n < count; n++)
			printf "%s18%06x%s", n % 100 ? "" : before, 1048576 + n, n % 100 == 99 ? after "\n" : ""
	}'
}

# tell NAME: sends the messages on standard input
tell()
{
	xxd -r -p >&"${SPEAKER_PIPES[$1]}"
}

speaker_listens()
{
	[[ $(at r1 ss -Hltn "sport = $1") ]]
}

# start_speaker NAME PORT: it takes one connection, and opens the session for all four families
start_speaker()
{
	local pipe=${SPEAKER_PIPES[$1]:-}

	[[ ! $pipe ]] || exec {pipe}>&-
	rm -f "$LAB_DIR/$1".{pipe,heard} && mkfifo "$LAB_DIR/$1.pipe" && exec {pipe}<>"$LAB_DIR/$1.pipe" || return
	SPEAKER_PIPES[$1]=$pipe
	{
		bgp_message 1 '04 fde8 0000 c0000201 20 021e 010400010001 010400020001 010400010080 010400020080 41040000fde8'
		bgp_message 4 ''
	} | tell "$1"
	spawn "$1" r1 socat -t 0 "TCP6-LISTEN:$2,reuseaddr" "OPEN:$LAB_DIR/$1.pipe,rdonly!!CREATE:$LAB_DIR/$1.heard"
	wait_for speaker_listens "$2"
}
