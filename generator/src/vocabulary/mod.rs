//! What trees and errors call things.
