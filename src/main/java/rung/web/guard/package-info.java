/** What a request must pass first: the token, the site it comes from, the size of its body, and its pace. */
package rung.web.guard;
