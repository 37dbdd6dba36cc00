/** How bodies are read and written as JSON, and how mistakes in them are told. */
package rung.web.json;
