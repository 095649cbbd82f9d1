package ui

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// classPane opens training to phones and to other consoles.
type classPane struct {
	root, seats, qr *fyne.Container
	page            *formPage
	address         *picker
	phones, class   *button
	url, taken      *paragraph
	warning, server *paragraph
	code            *canvas.Image
	count           *stepper
	shown           view.Instructor
	drawn           bool
}

func newClassPane(in *input) *classPane {
	intents := in.intents.Instructor
	p := &classPane{
		seats: down(2), code: &canvas.Image{ScaleMode: canvas.ImageScalePixels, FillMode: canvas.ImageFillContain},
		url: newParagraph("", fontSmall, inkText), taken: newParagraph("", fontBody, inkText),
		warning: newParagraph("", fontSmall, inkMuted), server: newParagraph("", fontBody, inkText),
	}
	p.address = newPicker(in, "address", 1, func(o pickerOption) { report(intents.SetAddress, o.value) }, func() { p.page.settle() })
	p.phones = newButton(in, "phones:switch", "Phones as radios", glyphBox, lookPlain, func() { report(intents.SetPhones, !p.shown.Phones.On) })
	p.class = newButton(in, "class:switch", "Open to a class", glyphBox, lookPlain, func() { report(intents.SetClass, !p.shown.Class.On) })
	p.count = newStepper(in, "seats", func(by int) { report(intents.SetSeats, p.shown.Class.Count+by) })
	p.qr = across(0, named("phones:code", atLeast(240, 240, p.code)))
	phones := down(6, across(0, p.phones),
		formHint("A trainee scans the code, takes a unit and talks from the phone’s browser. Only who has the code gets in."),
		p.qr, named("phones:url", p.url.root), p.taken.root, p.warning.root)
	class := down(6, across(8, p.class, grow(), p.count.root),
		formHint("Trainees’ consoles sign in to this training server, each with its own password. Turning this on or off starts the town afresh."),
		p.server.root, p.seats)
	p.page = newFormPage(down(12,
		formRow("Network address", p.address.root, formHint("Nothing is open to the network until you turn it on below, and then only at this address.")), rule(),
		across(24, grow(atLeast(340, 0, named("phones", phones))), grow(atLeast(340, 0, named("class", class))))))
	p.root = container.NewStack(p.page.scroll)
	return p
}

func (p *classPane) update(v *view.Snapshot) {
	was, now := p.shown, v.Instructor
	phones, class := now.Phones, now.Class
	if p.drawn && now.Address == was.Address && slices.Equal(now.Addresses, was.Addresses) &&
		phones.On == was.Phones.On && phones.URL == was.Phones.URL && slices.Equal(phones.Taken, was.Phones.Taken) &&
		class.On == was.Class.On && class.Count == was.Class.Count && class.Server == was.Class.Server && slices.Equal(class.Seats, was.Class.Seats) {
		return
	}
	p.shown, p.drawn = now, true
	var options []pickerOption
	for _, a := range now.Addresses {
		options = append(options, pickerOption{a.IP, a.Text})
	}
	p.address.set(options, now.Address)
	p.address.head.allow(map[bool]string{true: "Turn phones and the class off to choose another address"}[phones.On || class.On], lookPlain)
	if phones.On || class.On {
		p.address.unfold(false)
	}

	setChecked(p.phones, phones.On, glyphBox)
	if phones.Code != p.code.Image {
		p.code.Image = phones.Code
		p.code.Refresh()
	}
	served := func(text string) string { return map[bool]string{true: text}[phones.URL != ""] }
	showIf(p.qr, phones.Code != nil)
	p.url.set(phones.URL, inkText)
	p.taken.set(served("On phones: "+cmp.Or(strings.Join(phones.Taken, "; "), "nobody yet")), inkText)
	p.warning.set(phones.Warning, inkMuted)

	setChecked(p.class, class.On, glyphBox)
	p.count.set(count(class.Count, "seat"), class.Count, 1, p.shown.MaxSeats)
	if class.On {
		p.count.less.offer(false, lookPlain)
		p.count.more.offer(false, lookPlain)
	}
	p.server.set(map[bool]string{true: "Each trainee signs in (Shift+F10) to the server " + class.Server + " as one of these:"}[class.Server != ""], inkText)
	p.seats.Objects = nil
	for i, seat := range class.Seats {
		id := newElided(1, fontBody, inkText)
		id.setText(seat.ID)
		p.seats.Objects = append(p.seats.Objects, named("class:"+strconv.Itoa(i), across(12, grow(id), newLabel(seat.Password, fontBold, inkText))))
	}
	p.page.settle()
}
