package client_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"muster/client"
)

// A dispatcher calls one unit with PTT held, says a word and ends the call.
func Example() {
	server, stop := startServer() // in a program of your own, the address of a musterd
	defer stop()
	ctx, cancel := context.WithTimeout(context.Background(), 20*time.Second)
	defer cancel()

	heard := make(chan string, 1)
	engine, err := client.New(client.Config{
		Server: server, ID: "sip:engine1@mc.example",
		OnSpeech: func(_ *client.Call, p client.Packet) { heard <- string(p.Payload) },
	})
	if err != nil {
		log.Panic(err)
	}
	defer engine.Close()
	desk, err := client.New(client.Config{Server: server, ID: "sip:desk1@mc.example"})
	if err != nil {
		log.Panic(err)
	}
	defer desk.Close()
	for _, c := range []*client.Client{engine, desk} {
		if err := c.WaitRegistered(ctx); err != nil {
			log.Panic(err)
		}
	}

	call, err := desk.Call(client.CallRequest{Invite: []client.ID{engine.ID()}, Talk: true})
	if err != nil {
		log.Panic(err)
	}
	for event := range desk.Events(ctx) {
		switch event := event.(type) {
		case client.CallEstablished:
			fmt.Println("established")
		case client.FloorChanged:
			if event.Floor.State == client.FloorTalking {
				call.Send([]byte("respond")) // really 20 ms of Opus, from package audio
				call.Release()
				fmt.Println("the engine heard:", <-heard)
				call.End()
			}
		case client.CallEnded:
			fmt.Println(event.Sentence())
			return
		}
	}
	// Output:
	// established
	// the engine heard: respond
	// You ended the call
}
