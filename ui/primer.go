package ui

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
)

// newPrimer fills the window until the console is built. It looks blank, but draws each kind of thing that the console
// does, so that the graphics driver compiles its shaders meanwhile. Mesa has one for each filter, and for a texture's
// width and height being a power of two or not.
func newPrimer() fyne.CanvasObject {
	blank := colorOf(inkPanel)
	things := []fyne.CanvasObject{&canvas.Rectangle{FillColor: blank}, &canvas.Rectangle{FillColor: blank, CornerRadius: 1}}
	texture := func(width, height int, filter canvas.ImageScale) {
		things = append(things, &canvas.Image{Image: image.NewRGBA(image.Rect(0, 0, width, height)), ScaleMode: filter})
	}
	texture(3, 3, canvas.ImageScalePixels)
	texture(3, 3, canvas.ImageScaleFastest)
	texture(4, 3, canvas.ImageScaleFastest)
	texture(4, 4, canvas.ImageScaleFastest)
	for _, thing := range things {
		thing.Resize(fyne.NewSquareSize(4))
	}
	return container.NewWithoutLayout(things...)
}
