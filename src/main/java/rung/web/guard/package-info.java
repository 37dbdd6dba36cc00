/** What a request must pass first: the token, the site it comes from, and the size of its body. */
package rung.web.guard;
