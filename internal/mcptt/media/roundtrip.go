package media

import (
	"time"

	"github.com/pion/rtcp"
)

// A listener sends no sender report, so it finds its round trip by the extended reports of RFC 3611 §4.4 and §4.5. The
// stamp is an elapsed time, which RFC 3550 §4 allows, so that a wall clock that jumps does not spoil it.

// stamp is in 65,536ths of a second, as are the middle 32 bits of an NTP time, which come back.
func stamp(elapsed time.Duration) uint64 { return uint64(elapsed.Seconds() * (1 << 16)) }

func report(ssrc uint32, block rtcp.ReportBlock) []byte {
	packet, _ := rtcp.Marshal([]rtcp.Packet{ // neither block can be too large
		&rtcp.ReceiverReport{SSRC: ssrc}, &rtcp.ExtendedReport{SenderSSRC: ssrc, Reports: []rtcp.ReportBlock{block}},
	})
	return packet
}

// findBlock returns a compound packet's first extended report block of a type, and its sender.
func findBlock[Block rtcp.ReportBlock](data []byte) (block Block, sender uint32, found bool) {
	packets, _ := rtcp.Unmarshal(data)
	for _, packet := range packets {
		if extended, ok := packet.(*rtcp.ExtendedReport); ok {
			for _, candidate := range extended.Reports {
				if block, found = candidate.(Block); found {
					return block, extended.SenderSSRC, true
				}
			}
		}
	}
	return block, 0, false
}

// Ping returns a [KeepAlive] that also asks for an [Echo].
func Ping(ssrc uint32, elapsed time.Duration) []byte {
	return report(ssrc, &rtcp.ReceiverReferenceTimeReportBlock{NTPTimestamp: stamp(elapsed) << 16})
}

// Echo returns the answer to a [Ping], to be sent at once, or nil for any other packet.
func Echo(ssrc uint32, data []byte) []byte {
	if len(data) <= len(KeepAlive(0)) {
		return nil
	}
	ping, sender, found := findBlock[*rtcp.ReceiverReferenceTimeReportBlock](data)
	if !found {
		return nil
	}
	return report(ssrc, &rtcp.DLRRReportBlock{Reports: []rtcp.DLRRReport{{SSRC: sender, LastRR: uint32(ping.NTPTimestamp >> 16)}}})
}

// RoundTrip reads the [Echo] of a [Ping] that had this SSRC.
func RoundTrip(ssrc uint32, elapsed time.Duration, data []byte) (time.Duration, bool) {
	if echo, _, found := findBlock[*rtcp.DLRRReportBlock](data); found {
		for _, r := range echo.Reports {
			if units := int32(uint32(stamp(elapsed)) - r.LastRR - r.DLRR); r.SSRC == ssrc && units >= 0 {
				return time.Duration(max(units, 1)) * time.Second >> 16, true
			}
		}
	}
	return 0, false
}
