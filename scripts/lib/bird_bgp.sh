# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# BGP in the lab, by BIRD: r3 announces h2's prefixes to r1 with colour 10.

# Makes r2 carry plain traffic to h2, so that a BGP route works without a policy.
route_h2_by_r2()
{
	printf 'route add %s via %s\n' 2001:db8:2::/64 fd00:23::3 10.2.0.0/24 10.0.23.3 | net r2
}

bird_egress_config()
{
	cat <<-END
		router id 192.0.2.3;
		protocol device {}
		protocol static sites4 { ipv4; route 10.2.0.0/24 blackhole; }
		protocol static sites6 { ipv6; route 2001:db8:2::/64 blackhole; }
		filter gold { bgp_ext_community.add((generic, 0x030b0000, 10)); accept; }
		protocol bgp r1 {
			local fc00:3::1 as 65000; neighbor fc00:1::1 as 65000; error wait time 1, 1; connect delay time 1; connect retry time 1;
			ipv4 { import none; export filter gold; extended next hop on; };
			ipv6 { import none; export filter gold; };
		}
	END
}

bird_ingress_config()
{
	cat <<-END
		router id 192.0.2.1;
		protocol device {}
		protocol static { ipv6; route fc00:3::/32 via fd00:12::2; }
		protocol kernel { ipv4 { export where source = RTS_BGP; }; }
		protocol kernel { ipv6 { export where source = RTS_BGP; }; }
		protocol bgp r3 {
			local fc00:1::1 as 65000; neighbor fc00:3::1 as 65000; connect delay time 1; connect retry time 1;
			ipv4 { import all; export none; extended next hop on; };
			ipv6 { import all; export none; };
		}
		protocol bgp srpcc {
			local as 65000; neighbor ::1 as 65000; passive; rr client;
			ipv4 { import none; export where source = RTS_BGP; next hop keep; extended next hop on; };
			ipv6 { import none; export where source = RTS_BGP; next hop keep; };
		}
	END
}
