package client

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"muster/internal/certs"
	"muster/internal/mcptt/body"
)

// maxDocument leaves room for a profile with 100,000 contacts.
const maxDocument = 64 << 20

// documents fetches the user profile and the service configuration over XCAP (TS 24.484).
type documents struct {
	config Config
	root   string
	// host is what an HTTPS certificate must be for, if not the root's own. unsafe says why the root is not to be used.
	host   string
	unsafe error
	// tags and bodies are the last copy of each document, by path.
	tags   map[string]string
	bodies map[string][]byte
}

func checkXCAPRoot(root string) error {
	if u, err := url.Parse(root); err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Host == "" || u.User != nil {
		return fmt.Errorf("the XCAP URL %q is not of the form http://HOST:PORT/xcap-root", root)
	}
	return nil
}

// newDocuments returns nil where there is no XCAP root. One that the server names is looked for on the server's own
// host alone, so that the client calls nowhere that its user has not set up.
func newDocuments(config Config, l *link, named string) *documents {
	root, host := config.XCAP, ""
	var unsafe error
	if u, err := url.Parse(named); root == "" && err == nil && checkXCAPRoot(named) == nil {
		u.Host = net.JoinHostPort(l.peer.Addr.Addr().String(), cmp.Or(u.Port(), map[string]string{"http": "80", "https": "443"}[u.Scheme]))
		root, host, unsafe = u.String(), config.serverName(), config.mayFollow(named)
	}
	if root == "" {
		return nil
	}
	return &documents{config: config, host: host, unsafe: unsafe, root: strings.TrimSuffix(root, "/") + "/", tags: map[string]string{}, bodies: map[string][]byte{}}
}

// read returns what the documents say, and whether either has changed since the last time.
func (d *documents) read(ctx context.Context) (dir directory, changed bool, err error) {
	if d.unsafe != nil {
		return directory{}, false, d.unsafe
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	profilePath := body.UserProfilePath(url.PathEscape(string(d.config.ID)))
	for _, path := range []string{profilePath, body.ServiceConfigPath} {
		fresh, err := d.fetch(ctx, path)
		if err != nil {
			clear(d.tags)
			return directory{}, false, err
		}
		changed = changed || fresh
	}
	profile, err := body.ParseUserProfile(d.bodies[profilePath])
	var service body.ServiceConfig
	if err == nil {
		service, err = body.ParseServiceConfig(d.bodies[body.ServiceConfigPath])
	}
	if err != nil {
		return directory{}, false, fmt.Errorf("%s does not serve MCPTT documents: %w", d.root, err)
	}
	return directoryOf(profile, service), changed, nil
}

func (d *documents) fetch(ctx context.Context, path string) (changed bool, err error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, d.root+path, nil)
	if err != nil {
		return false, err
	}
	req.Header.Set("X-3GPP-Intended-Identity", `"`+string(d.config.ID)+`"`)
	if tag := d.tags[path]; tag != "" {
		req.Header.Set("If-None-Match", tag)
	}
	// Neither a proxy nor a redirect may take the request, and its credentials, anywhere else.
	res, err := d.config.authorised(req, &http.Transport{DisableKeepAlives: true, TLSClientConfig: d.config.verifying(d.host)})
	if err != nil {
		return false, fmt.Errorf("cannot reach %s: %w", d.root, certs.Cause(err))
	}
	defer res.Body.Close()
	switch res.StatusCode {
	case http.StatusNotModified:
		return false, nil
	case http.StatusOK:
	default:
		return false, fmt.Errorf("%s answers %d %s", d.root+path, res.StatusCode, http.StatusText(res.StatusCode))
	}
	data, err := io.ReadAll(io.LimitReader(res.Body, maxDocument+1))
	switch {
	case err != nil:
		return false, fmt.Errorf("reading %s: %w", d.root+path, err)
	case len(data) > maxDocument:
		return false, fmt.Errorf("%s is larger than %d MiB", d.root+path, maxDocument>>20)
	}
	changed = !slices.Equal(data, d.bodies[path])
	d.tags[path], d.bodies[path] = res.Header.Get("ETag"), data
	return changed, nil
}

func directoryOf(profile body.UserProfile, service body.ServiceConfig) directory {
	dir := directory{system: System{Known: true, Rights: profile.Rights, MaxInvitees: service.MaxInvitees, MaxPriority: maxPriority, AdhocOff: !service.Adhoc}}
	for _, entry := range append([]body.Named{profile.User}, profile.Contacts...) {
		if entry.ID != "" {
			dir.put(User{ID: entry.ID, Name: cmp.Or(entry.Name, entry.ID.User()), Tags: entry.Tags})
		}
	}
	for _, entry := range profile.Groups {
		dir.system.Groups = append(dir.system.Groups, Group{ID: entry.ID, Name: cmp.Or(entry.Name, entry.ID.User()), Kind: Normal})
	}
	dir.system.Aliases = aliasesOf(profile, service)
	return dir
}

// aliasesOf lists the aliases that either document names. Without a list of those to call, any is worth trying.
func aliasesOf(profile body.UserProfile, service body.ServiceConfig) (aliases []Alias) {
	place := map[ID]int{}
	alias := func(id ID, name string) *Alias {
		if _, known := place[id]; !known {
			place[id], aliases = len(aliases), append(aliases, Alias{ID: id, Name: id.User(), MayCall: len(profile.CallableAliases) == 0})
		}
		a := &aliases[place[id]]
		a.Name = cmp.Or(name, a.Name)
		return a
	}
	for _, entry := range profile.Aliases {
		alias(entry.ID, entry.Name).MayActivate = true
	}
	for _, entry := range profile.CallableAliases {
		alias(entry.ID, entry.Name).MayCall = true
	}
	for _, entry := range service.Aliases {
		a := alias(entry.ID, "")
		a.MaxHolders, a.MayTakeOver = entry.MaxHolders, a.MayActivate && entry.TakeOver && profile.MayTakeOver
	}
	return aliases
}

// followProfile reads the documents, and again at each wake.
func (c *Client) followProfile(ctx context.Context, d *documents, wake <-chan struct{}) {
	for failed := false; ctx.Err() == nil; {
		dir, changed, err := d.read(ctx)
		c.mu.Lock()
		switch {
		case ctx.Err() != nil:
		case err != nil && !failed:
			c.events.put(ProfileUnavailable{Err: err})
		case err == nil && (changed || failed):
			c.directory = dir
			c.events.put(DirectoryChanged{Full: true, Users: c.everyone()})
		}
		c.mu.Unlock()
		failed = err != nil
		select {
		case <-wake:
		case <-ctx.Done():
		}
	}
}
