package drill

import (
	"fmt"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"

	"muster/internal/keys/service"
	"muster/internal/server"
	"muster/internal/server/config"
)

// serve starts the town's server, the county's and their key services.
func (t *Town) serve(options Options, logger *slog.Logger) (err error) {
	p, class := t.plan, options.Classroom
	sharesKey := options.Drill != nil && len(p.county.Users) > 0
	if class != nil || sharesKey {
		if t.folder, err = os.MkdirTemp("", "muster-training-"); err != nil {
			return fmt.Errorf("start the training server: %w", err)
		}
	}
	if class != nil {
		if t.seats, err = class.open(p, t.folder); err != nil {
			return fmt.Errorf("open the classroom: %w", err)
		}
		t.account.Password = class.secret
	}
	if err = t.serveKeys(p.town, t.folder, logger); err == nil && sharesKey {
		err = t.shareKey(logger)
	}
	if err != nil {
		return fmt.Errorf("start the training key service: %w", err)
	}
	if t.server, err = server.Start(p.town, server.Options{Logger: logger}); err != nil {
		return fmt.Errorf("start the training server: %w", err)
	}
	t.account.Server = t.server.Addr().String()
	for i := range t.seats {
		t.seats[i].Server = t.account.Server
	}
	if class != nil {
		class.keep(t.server.Addr())
	}
	if t.county, err = startCounty(t.server, *p.town, p.county, t.account.Password, logger); err != nil {
		return fmt.Errorf("start the training county: %w", err)
	}
	return nil
}

// serveKeys keeps to loopback even for a class: beyond it, keys need a certificate that the trainees' consoles believe.
func (t *Town) serveKeys(system *config.Config, stateDir string, logger *slog.Logger) error {
	system.Keys.Listen = netip.MustParseAddrPort("127.0.0.1:0")
	local := *system
	local.Auth = config.Auth{}
	keys, err := service.Start(&local, service.Options{Logger: logger, StateDir: stateDir})
	if err != nil {
		return err
	}
	t.keys, system.Keys.URL = append(t.keys, keys), keys.URL()
	return nil
}

// shareKey gives the county's units the key of the town's ad hoc calls, as two agencies would.
func (t *Town) shareKey(logger *slog.Logger) error {
	shared := config.ForeignGroup{ID: t.plan.town.Adhoc.PreconfiguredGroup, File: filepath.Join(t.folder, "shared-group.json")}
	if err := service.Export(t.plan.town, t.folder, shared.ID, shared.File); err != nil {
		return err
	}
	t.plan.county.Keys.Groups = []config.ForeignGroup{shared}
	return t.serveKeys(t.plan.county, "", logger)
}

func (t *Town) stopServing() {
	if t.county != nil {
		t.county.close()
	}
	if t.server != nil {
		t.server.Close()
	}
	for _, keys := range t.keys {
		keys.Close()
	}
	if t.folder != "" {
		_ = os.RemoveAll(t.folder) // what it holds is of no use once the servers have gone
	}
}
