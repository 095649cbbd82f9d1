package ui

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// profileForm is the boxes of one profile.
type profileForm struct {
	root, advanced                        *fyne.Container
	name, server, id, password, psi, xcap *entry
	passwordRow                           *fyne.Container
	tls, byPassword, byBrowser            *button
	browserHint                           *paragraph
	overTLS, browser                      bool
	sipID, proxy, ca, keyService          *entry
	show, more, tcp, udp, findCA          *button
	kept                                  *paragraph
	fields                                map[view.ProfileField]*markedField
	loaded                                view.Profile
	overUDP                               bool
}

// markedField is a box that can be pointed out as the one to change.
type markedField struct {
	frame *box
	mark  *icon
}

func newProfileForm(in *input, submit, resized, browseCA func()) *profileForm {
	f := &profileForm{fields: map[view.ProfileField]*markedField{}, kept: newParagraph("", fontSmall, inkMuted)}
	edited := func() { signal(in.intents.Setup.Edited) }
	box := func(field view.ProfileField, placeHolder string) *entry {
		e := newEntry(in, "signin:"+string(field), placeHolder, func(string) { edited() })
		e.onEnter = func(string) { submit() }
		return e
	}
	f.name, f.server, f.id = box(view.FieldName, "Optional, such as Control room"), box(view.FieldServer, "Host or host:port. The usual port is 5060, or 5061 for TLS"), box(view.FieldID, "sip:desk1@mc.example")
	f.password, f.psi, f.xcap = box(view.FieldPassword, ""), box(view.FieldPSI, "Default: sip:mcptt@ and the ID's domain"), box(view.FieldXCAP, "A Muster server needs none")
	f.sipID, f.proxy = box(view.FieldSIPID, "Default: the MCPTT ID"), box(view.FieldProxy, "An outbound proxy, as host or host:port")
	f.keyService = box(view.FieldKeyService, "Default: the URL that the server names")
	f.ca = box(view.FieldCA, "For a private CA: the path of its certificate")
	f.findCA = newButton(in, "signin:ca:browse", "Browse…", glyphNone, lookPlain, browseCA)
	// Fyne would add its own revealer, which no key reaches.
	f.password.Password, f.password.ActionItem = true, container.NewWithoutLayout()
	f.show = newButton(in, "signin:reveal", "Show", glyphNone, lookPlain, func() { f.reveal(f.password.Password) })
	f.more = newButton(in, "signin:advanced", "Advanced", glyphFold, lookLink, func() {
		f.unfold(!f.advanced.Visible())
		resized()
		in.reveal(f.proxy)
	})
	choice := func(name, text string, choose func()) *button {
		return newButton(in, "signin:"+name, text, glyphNone, lookPlain, func() {
			choose()
			edited()
			resized()
		})
	}
	f.tls = choice("transport:tls", "TLS", func() { f.setTransport(false, true) })
	f.tcp = choice("transport:tcp", "TCP", func() { f.setTransport(false, false) })
	f.udp = choice("transport:udp", "UDP", func() { f.setTransport(true, false) })
	f.byPassword = choice("login:password", "Password", func() { f.setLogin(false) })
	f.byBrowser = choice("login:browser", "Browser", func() { f.setLogin(true) })
	f.browserHint = newParagraph("Your agency's sign-in page opens when needed. The sign-in is kept like a password.", fontSmall, inkMuted)

	marked := func(field view.ProfileField, control fyne.CanvasObject, beside ...fyne.CanvasObject) *fyne.Container {
		m := &markedField{newBox(5, boxStyle{}), newIcon(16, glyphError, inkRed)}
		f.fields[field] = m
		return across(6, append([]fyne.CanvasObject{grow(control, m.frame), m.mark}, beside...)...)
	}
	f.advanced = down(6,
		formRow("Transport", marked(view.FieldTransport, across(4, f.tls, f.tcp, f.udp))), formRow("CA file", marked(view.FieldCA, f.ca, f.findCA)),
		formRow("PSI", marked(view.FieldPSI, f.psi)), formRow("XCAP URL", marked(view.FieldXCAP, f.xcap)), formRow("Key service", marked(view.FieldKeyService, f.keyService)),
		formRow("SIP identity", marked(view.FieldSIPID, f.sipID)), formRow("Proxy", marked(view.FieldProxy, f.proxy)))
	f.passwordRow = down(0, formRow("Password", marked(view.FieldPassword, f.password, atLeast(60, 0, f.show)), f.kept.root))
	f.root = down(6,
		formRow("Profile name", marked(view.FieldName, f.name)), formRow("Server", marked(view.FieldServer, f.server)), formRow("MCPTT ID", marked(view.FieldID, f.id)),
		formRow("Sign in by", marked(view.FieldLogin, across(4, f.byPassword, f.byBrowser)), f.browserHint.root), f.passwordRow,
		formRow("", across(0, f.more)), f.advanced)
	return f
}

func (f *profileForm) load(p view.Profile) {
	f.loaded = p
	for box, text := range map[*entry]string{f.name: p.Name, f.server: p.Server, f.id: p.ID, f.password: "", f.psi: p.PSI, f.xcap: p.XCAP, f.sipID: p.SIPID, f.proxy: p.Proxy, f.ca: p.CA, f.keyService: p.KeyService} {
		box.show(text)
	}
	if p.Browser { // what is kept is no password
		p.PasswordKept = ""
	}
	f.password.SetPlaceHolder(map[bool]string{true: "Kept. Type to replace", false: "If the server asks for one"}[p.PasswordKept != ""])
	f.kept.set(cmp.Or(p.PasswordKept, "It will be kept in the system keyring or, where there is none, in a file that only you can read."), inkMuted)
	f.reveal(false)
	f.setTransport(p.UDP, p.TLS)
	f.setLogin(p.Browser)
	f.unfold(p.UDP || p.TLS || p.CA != "" || p.PSI != "" || p.XCAP != "" || p.SIPID != "" || p.Proxy != "" || p.KeyService != "")
}

func (f *profileForm) profile() view.Profile {
	return view.Profile{
		Key: f.loaded.Key, Name: f.name.Text, Server: f.server.Text, ID: f.id.Text, PSI: f.psi.Text, XCAP: f.xcap.Text, UDP: f.overUDP,
		SIPID: f.sipID.Text, Proxy: f.proxy.Text, TLS: f.overTLS, CA: f.ca.Text, KeyService: f.keyService.Text, Browser: f.browser,
	}
}

func (f *profileForm) reveal(shown bool) {
	f.password.Password = !shown
	f.password.Refresh()
	f.show.face.set(map[bool]string{true: "Hide", false: "Show"}[shown], glyphNone, lookPlain)
}

func (f *profileForm) setLogin(browser bool) {
	if f.browser = browser; browser {
		f.password.show("")
	}
	setChecked(f.byPassword, !browser, glyphNone)
	setChecked(f.byBrowser, browser, glyphNone)
	showIf(f.passwordRow, !browser)
	showIf(f.browserHint.root, browser)
}

func (f *profileForm) setTransport(udp, tls bool) {
	f.overUDP, f.overTLS = udp, tls
	setChecked(f.tls, tls, glyphNone)
	setChecked(f.tcp, !udp && !tls, glyphNone)
	setChecked(f.udp, udp, glyphNone)
}

func (f *profileForm) unfold(open bool) {
	showIf(f.advanced, open)
	f.more.face.set("Advanced", map[bool]glyph{false: glyphFold, true: glyphUp}[open], lookLink)
}

func (f *profileForm) blame(blamed view.ProfileField) {
	for field, m := range f.fields {
		style := boxStyle{}
		if field == blamed {
			style = boxStyle{edge: inkRed, edgeWidth: 2}
		}
		m.frame.set(style)
		showIf(m.mark, field == blamed)
	}
	if blamed == view.FieldTransport || blamed == view.FieldCA || blamed == view.FieldPSI || blamed == view.FieldXCAP || blamed == view.FieldSIPID || blamed == view.FieldProxy || blamed == view.FieldKeyService {
		f.unfold(true)
	}
}
