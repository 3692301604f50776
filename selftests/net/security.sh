#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# TCP-MD5 and PCEPS between the agent and the lab PCE.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

readonly SECRET=correct-horse-battery

# certificate NAME ISSUER [ALTERNATIVE-NAME]
certificate()
{
	local issuer=(-CA "$2.crt" -CAkey "$2.key" -addext "subjectAltName=${3:-}" -addext basicConstraints=CA:false)

	[[ $1 == "$2" ]] && issuer=()
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj "/CN=$1" \
		-keyout "$1.key" -out "$1.crt" "${issuer[@]}"
}

tls()
{
	echo "tls-cert $LAB_DIR/$1.crt tls-key $LAB_DIR/$1.key tls-ca $LAB_DIR/ca.crt"
}

# meet "PCE'S OPTIONS" "AGENT'S OPTIONS"
meet()
{
	local options

	ctl r1 pce del lab 2>/dev/null
	[[ ! -v LAB_PIDS[pce] ]] || stop pce || return
	read -r -a options <<<"$1"
	start_pce r1 pce "${options[@]}" && ctl r1 -b - <<<"pce add lab address 127.0.0.1 $2"
}

works()
{
	meet "$1" "$2" && wait_for shows r1 pce '.state == "up"' &&
		pce r1 path add in-confidence color 10 endpoint fc00:3::1 segs fc00:2::e
}

# fails PCE AGENT PATTERN
fails()
{
	meet "$1" "$2" && wait_for shows r1 pce ".sessions == 0 and (.last_end | test(\"$3\"))"
}

signed()
{
	on_wire r1 lo 'tcp port 4189 and tcp[tcpflags] & tcp-push != 0' 'options \[.*md5' \
		works "md5-key $LAB_DIR/key" "md5-key $LAB_DIR/key"
}

md5_failures()
{
	(($(at r1 nstat -asz TcpExtTCPMD5Failure | awk '/MD5/ { print $2 }') > 0))
}

wrong_key()
{
	meet "md5-key $LAB_DIR/key" "md5-key $LAB_DIR/other" && wait_for md5_failures &&
		wait_for shows r1 pce '.state == "connecting" and (.last_end | test("the same MD5 key"))' &&
		refused 'MD5 key' ctl r1 check
}

missing_key()
{
	meet "md5-key $LAB_DIR/key" "" && wait_for shows r1 pce '.last_end | test("want an MD5 key")'
}

reads_keys_as_editors_save_them()
{
	printf '\xef\xbb\xbf%s\r\n' $SECRET >marked && works "md5-key $LAB_DIR/key" "md5-key $LAB_DIR/marked" &&
		shows r1 pce '.warning == null' && echo "$SECRET " >blank && ctl r1 pce set lab md5-key "$LAB_DIR/blank" &&
		shows r1 pce '.warning | test("ends in a blank")' && iconv -t UTF-16 key >wide &&
		refused UTF-16 ctl r1 pce set lab md5-key "$LAB_DIR/wide"
}

encrypted()
{
	spawn dump r1 tcpdump -Z root --immediate-mode -U -i lo -w wire.pcap tcp port 4189
	wait_for logged dump listening && works "$(tls pce)" "$(tls pcc)" &&
		shows r1 pce '.tls | .version == "TLSv1.3" and .peer == "/CN=pce"' && ctl r1 pce reset lab &&
		wait_for shows r1 pce '.sessions == 2 and .state == "up"' && stop dump &&
		has "$(tshark -r wire.pcap -Y 'tcp.len == 4' -T fields -e tcp.payload 2>/dev/null)" '^200d0004' &&
		! grep -a in-confidence wire.pcap
}

revoked()
{
	touch index && printf '[ca]\ndefault_ca=d\n[d]\ndatabase=index\ndefault_md=sha256\n' >ca.cnf &&
		openssl ca -config ca.cnf -cert ca.crt -keyfile ca.key -revoke pce.crt &&
		openssl ca -config ca.cnf -cert ca.crt -keyfile ca.key -gencrl -crldays 2 -out ca.crl &&
		fails "$(tls pce)" "$(tls pcc) tls-crl $LAB_DIR/ca.crl" revoked
}

trusts_no_authority_of_the_crl()
{
	cat rogue-ca.crt ca.crl >bundle.crl && fails "$(tls rogue)" "$(tls pcc) tls-crl $LAB_DIR/bundle.crl" 'self-signed|local issuer' &&
		refused 'revocation list' ctl r1 -b - <<<"pce replace lab address 127.0.0.1 $(tls pcc) tls-crl $LAB_DIR/ca.crt"
}

never_in_clear()
{
	fails "" "$(tls pcc)" 'did not start TLS' && shows r1 pce '.sent.open == 0'
}

keeps_secrets()
{
	ctl r1 -b - <<<"pce replace lab address 127.0.0.1 md5-key $LAB_DIR/key $(tls pcc)" &&
		! { ctl r1 config show && ctl r1 -j -s -d pce show && cat ./*.log; } | grep -E "$SECRET|PRIVATE"
}

echo $SECRET >key
echo something-else >other
need certificate ca ca
need certificate rogue-ca rogue-ca
need certificate pce ca IP:127.0.0.1
need certificate pcc ca IP:127.0.0.1
need certificate named ca DNS:pce.example
need certificate rogue rogue-ca IP:127.0.0.1
need add_nodes r1
need start_agent r1 </dev/null

check "TCP-MD5 signs the session" signed
check "a wrong MD5 key gets no connection, and is suspected" wrong_key
check "so is a missing one" missing_key
check "a key file may have a byte-order mark, and a final blank gets a warning" reads_keys_as_editors_save_them
check "PCEPS begins with StartTLS and hides the rest" encrypted
check "a PCE may be known by a DNS name" works "$(tls named)" "$(tls pcc) tls-name pce.example"
check "a PCE from another authority is refused" fails "$(tls rogue)" "$(tls pcc)" 'certificate'
check "a PCE with another's certificate is refused" fails "$(tls named)" "$(tls pcc)" 'address mismatch'
check "a PCE with another name is refused" fails "$(tls named)" "$(tls pcc) tls-name x.example" 'hostname mismatch'
check "a revoked PCE is refused" revoked
check "a certificate beside the revocation list is not trusted" trusts_no_authority_of_the_crl
check "the PCE checks the agent too" fails "$(tls pce)" "$(tls rogue)" 'TLS|closed|reset'
check "with TLS configured, nothing is said in clear text" never_in_clear
check "a PCE that wants TLS is not answered in clear text" fails "$(tls pce)" "" 'wants TLS'
check "a key that does not fit its certificate is named" refused 'named.key' ctl r1 -b - \
	<<<"pce replace lab address 127.0.0.1 $(tls pcc | sed 's/pcc.key/named.key/')"
check "keys appear in no output and no log" keeps_secrets
finish
