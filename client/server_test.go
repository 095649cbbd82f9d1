package client_test

import (
	"log"
	"net/netip"

	"muster/internal/server"
	"muster/internal/server/config"
)

func startServer() (addr string, stop func()) {
	cfg, err := config.Load("../testdata/system.toml")
	if err != nil {
		log.Panic(err)
	}
	cfg.Listen.SIP = netip.AddrPortFrom(cfg.Listen.SIP.Addr(), 0)
	s, err := server.Start(cfg, server.Options{})
	if err != nil {
		log.Panic(err)
	}
	return s.Addr().String(), s.Close
}
