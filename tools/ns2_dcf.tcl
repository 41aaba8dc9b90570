# 802.11 with RTS/CTS in ns-2, with tracing off, for bench_ns2.py.
#
#   ns ns2_dcf.tcl NETWORK SECONDS stock|trimmed
#
# NETWORK has a line "x y rate destination" for each node. Prints the packets delivered.
lassign $argv network seconds headers

# By default each packet carries the headers of every protocol that ns-2 knows.
if {$headers eq "trimmed"} {
    remove-all-packet-headers
    add-packet-header IP LL Mac ARP RTP Flags
}
Mac/802_11 set dataRate_ 11Mb
Mac/802_11 set basicRate_ 1Mb
Mac/802_11 set RTSThreshold_ 0
# Sense carrier only as far as frames decode (250 m), and never capture.
Phy/WirelessPhy set CSThresh_ [Phy/WirelessPhy set RXThresh_]
Phy/WirelessPhy set CPThresh_ 1e30

set input [open $network]
set rows [split [string trim [read $input]] "\n"]
close $input
set extent 1
foreach row $rows {
    set extent [expr {max($extent, [lindex $row 0] + 1, [lindex $row 1] + 1)}]
}

set ns [new Simulator]
$ns trace-all [open /dev/null w]
set ground [new Topography]
$ground load_flatgrid $extent $extent 1000
create-god [llength $rows]
$ns node-config -adhocRouting DumbAgent -llType LL -macType Mac/802_11 \
    -ifqType Queue/DropTail -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $ground \
    -agentTrace OFF -routerTrace OFF -macTrace OFF -movementTrace OFF

set bin [new Agent/Null]
set nodes {}
foreach row $rows {
    set node [$ns node]
    $node set X_ [lindex $row 0]
    $node set Y_ [lindex $row 1]
    $node set Z_ 0
    # Queue drops are written to the trace even when it is off, unless they go elsewhere.
    [$node set ifq_(0)] drop-target $bin
    lappend nodes $node
}

set sinks {}
expr {srand(1)}
foreach row $rows node $nodes {
    lassign $row x y rate destination
    if {$rate == 0} continue
    set udp [new Agent/UDP]
    set sink [new Agent/LossMonitor]
    $ns attach-agent $node $udp
    $ns attach-agent [lindex $nodes $destination] $sink
    $ns connect $udp $sink
    set source [new Application/Traffic/CBR]
    $source set packetSize_ 900
    $source set interval_ [expr {1.0 / $rate}]
    $source attach-agent $udp
    $ns at [expr {rand() / $rate}] "$source start"
    lappend sinks $sink
}

proc finish {sinks} {
    set delivered 0
    foreach sink $sinks {
        incr delivered [$sink set npkts_]
    }
    puts "delivered $delivered"
    exit 0
}
$ns at $seconds [list finish $sinks]
$ns run
