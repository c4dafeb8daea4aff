// Package web holds the tests of the web page, whose files are in the folder site. They need Chromium.
package web
