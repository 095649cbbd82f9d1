package assets_test

import (
	"bytes"
	"fmt"
	"image/png"
	"log"

	"muster/assets"
)

func Example() {
	icon, err := png.Decode(bytes.NewReader(assets.Icon))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(icon.Bounds().Size())
	// Output: (256,256)
}
