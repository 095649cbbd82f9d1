package main

import (
	"bytes"
	"cmp"
	"crypto/rand"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"text/template"
	"time"

	"github.com/spf13/cobra"

	"muster/internal/certs"
	"muster/internal/cli"
	"muster/internal/server/config"
)

//go:embed site.toml
var siteTemplate string

const sampleUnits = `MCPTT ID,Call sign,Tags,Profile
desk1,Desk 1,desk,dispatcher
desk2,Desk 2,desk,dispatcher
engine1,Engine 1,fire,
engine2,Engine 2,fire,
medic1,Medic 1,medic,
medic2,Medic 2,medic,
`

const (
	authorityYears = 10
	// certificateDays, with the day of backdating, is within the 825 that macOS accepts.
	certificateDays = 820
)

var hostName = regexp.MustCompile(`^(?i)[a-z0-9]([a-z0-9-]*[a-z0-9])?(\.[a-z0-9]([a-z0-9-]*[a-z0-9])?)*$`)

// newSite is what musterd init is asked for.
type newSite struct {
	Domain, Secret string
	address        netip.Addr
	port           uint16
	names          []string
}

// At returns the address of the site's nth listener.
func (s newSite) At(n uint16) netip.AddrPort { return netip.AddrPortFrom(s.address, s.port+n) }

func initCommand() *cobra.Command {
	var (
		s       newSite
		address string
	)
	cmd := &cobra.Command{
		Use:   "init FOLDER",
		Short: "Set up a small site, with certificates",
		Long: `Write a configuration for a small site, with a private CA, certificates, sample users and a key service.
It listens on loopback unless given --address. No file is overwritten.`,
		Example: "  musterd init site\n  musterd init site --domain fire.example --address 192.0.2.10 --name mc.fire.example",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			s.address, err = netip.ParseAddr(address)
			s.address, s.Domain, s.Secret = s.address.Unmap(), strings.ToLower(s.Domain), rand.Text()
			bad := slices.IndexFunc(s.names, func(name string) bool { return !hostName.MatchString(name) })
			switch {
			case cmd.Flags().Changed("config"):
				return cli.Usagef("init takes a FOLDER, and writes system.toml there")
			case err != nil || s.address.IsUnspecified() || s.address.IsMulticast() || s.address.Zone() != "":
				return cli.Usagef("--address: %q is not the IP address at which clients reach this machine", address)
			case !hostName.MatchString(s.Domain):
				return cli.Usagef("--domain: %q is not a domain name such as mc.example", s.Domain)
			case bad >= 0:
				return cli.Usagef("--name: %q is not a host name", s.names[bad])
			case s.port == 0 || s.port > 65533:
				return cli.Usagef("--port: it must be from 1 to 65533")
			}
			files, err := s.files()
			if err == nil {
				err = writeNew(args[0], files)
			}
			if err != nil {
				return err
			}
			return s.tellNext(cmd.OutOrStdout(), args[0])
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&s.Domain, "domain", "mc.example", "the `DOMAIN` of the users' IDs")
	flags.StringVar(&address, "address", "127.0.0.1", "listen at this machine's `IP` address")
	flags.Uint16Var(&s.port, "port", 5061, "the `PORT` of SIP over TLS; XCAP and the key service take the next two")
	flags.StringArrayVar(&s.names, "name", nil, "certify the `HOST` name too, beside the domain and the address; may be repeated")
	return cmd
}

type siteFile struct {
	name string
	data []byte
	mode fs.FileMode
}

func (s newSite) files() ([]siteFile, error) {
	var text bytes.Buffer
	if err := template.Must(template.New("").Parse(siteTemplate)).Execute(&text, s); err != nil {
		return nil, err
	}
	ca, err := certs.NewAuthority("Muster CA of "+s.Domain, time.Now().AddDate(authorityYears, 0, 0))
	if err != nil {
		return nil, err
	}
	files := []siteFile{{"system.toml", text.Bytes(), 0o600}, {"units.csv", []byte(sampleUnits), 0o644}, {"ca.crt", ca.Certificate, 0o644}, {"ca.key", ca.Key, 0o600}}
	for _, holder := range [][2]string{{"server", s.Domain}, {"keys", "kms." + s.Domain}} {
		issued, err := ca.Issue(time.Now().AddDate(0, 0, certificateDays), holder[1], append([]string{s.address.String()}, s.names...)...)
		if err != nil {
			return nil, err
		}
		files = append(files, siteFile{holder[0] + ".crt", issued.Certificate, 0o644}, siteFile{holder[0] + ".key", issued.Key, 0o600})
	}
	return files, nil
}

// writeNew writes all of the files or none.
func writeNew(dir string, files []siteFile) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for i, f := range files {
		path := filepath.Join(dir, f.name)
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, f.mode)
		if err == nil {
			i++
			_, err = file.Write(f.data)
			err = errors.Join(err, file.Sync(), file.Close())
		}
		if err == nil {
			continue
		}
		for _, written := range files[:i] {
			_ = os.Remove(filepath.Join(dir, written.name))
		}
		if errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("%s exists, and nothing is overwritten; name another folder", path)
		}
		return err
	}
	return nil
}

func (s newSite) tellNext(out io.Writer, dir string) error {
	path := func(name string) string { return shellWord(filepath.Join(dir, name)) }
	join := fmt.Sprintf("--server %s --transport tls --ca %s", shellWord(s.At(0).String()), path("ca.crt"))
	_, err := fmt.Fprintf(out, `The site %[1]s is in %[2]s. Make the passwords, which are printed once, and start both processes:

  musterd password --config %[3]s --generate
  musterd keys --config %[3]s &
  musterd --config %[3]s &

Join with a radio and a console:

  MUSTER_PASSWORD=THAT-OF-ENGINE1 musterctl radio %[4]s --id engine1@%[1]s &
  MUSTER_PASSWORD=THAT-OF-DESK1 muster %[4]s --id desk1@%[1]s

Every client needs ca.crt. Keep ca.key off this machine: only musterd renew needs it, within %[5]d days.
`, s.Domain, dir, path("system.toml"), join, certificateDays)
	if s.address.IsLoopback() && err == nil {
		_, err = fmt.Fprintln(out, "Only this machine can connect. For others, set up a site with --address.")
	}
	return err
}

var plainWord = regexp.MustCompile(`^[\w./:@-]+$`)

func shellWord(text string) string {
	switch {
	case plainWord.MatchString(text):
		return text
	case runtime.GOOS == "windows":
		return `"` + text + `"`
	default:
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
}

func renewCommand(path *string) *cobra.Command {
	var caKey string
	cmd := &cobra.Command{
		Use:     "renew --config FILE",
		Short:   "Renew the certificates that musterd init made",
		Long:    "Renew the certificates that the CA of tls.ca has issued, with the same names and keys. Then send SIGHUP.",
		Example: "  musterd renew --config site/system.toml --ca-key /media/stick/ca.key",
		RunE: func(cmd *cobra.Command, _ []string) error {
			cfg, err := load(*path)
			if err != nil {
				return err
			}
			if cfg.TLS.CAFile == "" {
				return errors.New("tls.ca is not set, so there is no CA to renew with")
			}
			ca, err := certs.LoadAuthority(cfg.TLS.CAFile, cmp.Or(caKey, filepath.Join(filepath.Dir(*path), "ca.key")))
			if errors.Is(err, os.ErrNotExist) && caKey == "" {
				return fmt.Errorf("the CA: %w; if its key is kept elsewhere, give --ca-key", err)
			} else if err != nil {
				return fmt.Errorf("the CA: %w", err)
			}
			until := time.Now().AddDate(0, 0, certificateDays)
			for _, pair := range []config.Pair{cfg.TLS.Pair, cfg.Keys.Pair} {
				if pair.Certificate == "" {
					continue
				}
				end, err := ca.Renew(pair.Certificate, until)
				if err != nil {
					return err
				}
				fmt.Fprintf(cmd.OutOrStdout(), "%s is valid until %s\n", pair.Certificate, certs.Day(end))
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&caKey, "ca-key", "", "the CA's private key, a `FILE` (default: ca.key beside the configuration)")
	return cmd
}
