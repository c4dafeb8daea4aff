package webpage

import (
	"context"
	"encoding/json"
	"runtime/debug"
	"syscall/js"
)

// Serve answers the messages of a web worker, for ever. It first posts the catalogue.
func Serve() {
	debug.SetGCPercent(300)
	debug.SetMemoryLimit(maxMemory)
	worker := js.Global()
	post := func(m Message) {
		text, _ := json.Marshal(m) // it holds only texts, finite numbers and lists of them
		worker.Call("postMessage", string(text))
	}
	requests := make(chan js.Value, 1)
	worker.Set("onmessage", js.FuncOf(func(_ js.Value, event []js.Value) any {
		requests <- event[0].Get("data")
		return nil
	}))
	post(Message{Catalogue: NewCatalogue(), Done: true})
	page := Page{Post: post}
	for request := range requests {
		page.Handle(context.Background(), requestOf(request))
	}
}

func requestOf(data js.Value) Request {
	request := Request{Kind: RequestKind(data.Get("kind").String()), Files: map[string][]byte{}}
	words, files := data.Get("words"), data.Get("files")
	for i := range words.Length() {
		request.Words = append(request.Words, words.Index(i).String())
	}
	for i := range files.Length() {
		name, content := files.Index(i).Get("name").String(), files.Index(i).Get("content")
		request.Files[name] = make([]byte, content.Length())
		js.CopyBytesToGo(request.Files[name], content)
	}
	return request
}
