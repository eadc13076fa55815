# A stock Rails app in one file, with controllers in the manner of its scaffolds. Set DATABASE_URL.
require 'logger'
require 'rails'
require 'active_record/railtie'
require 'action_controller/railtie'

class Shop < Rails::Application
  config.load_defaults Rails::VERSION::STRING.to_f
  config.root = Dir.pwd
  config.eager_load = false
  config.api_only = true
  config.logger = Logger.new($stderr, level: :error)
  config.secret_key_base = SecureRandom.hex(64)
end
Shop.initialize!
Shop.routes.draw do
  resources(:books) { post :bulk, on: :collection }
  resources :authors, :tags
  resources :shelves, constraints: { id: %r{[^/]+} }
end
ActiveSupport.on_load(:action_controller) { wrap_parameters format: [:json] }

class Author < ActiveRecord::Base; end
class Tag < ActiveRecord::Base; end
class Shelf < ActiveRecord::Base; end

class Book < ActiveRecord::Base
  belongs_to :author, optional: true
  has_and_belongs_to_many :tags
  validates :name, presence: true
  validate { errors.add(:base, 'A book is not free') if price&.zero? }

  def cover=(upload)
    return super unless upload.respond_to?(:original_filename)

    super "covers/#{File.basename(upload.original_filename)}"
    File.binwrite(cover, upload.read)
  end

  def as_json(options = {})
    options[:only] ? super : super(options.merge(methods: :tag_ids))
  end
end

class ScaffoldController < ActionController::API
  include ActionController::MimeResponds

  def index
    records = model.where(params.permit(:author_id, id: [])).order(params[:sort] ? { name: :desc } : :id)
    records = records.where(in_print: params[:in_print]) if params.key?(:in_print)
    respond_to do |format|
      format.html { render body: '<title>Books</title>', content_type: 'text/html' }
      format.json { render json: records.as_json({ only: params[:fields]&.split(',') }.compact) }
    end
  end

  def show
    render json: model.find(params[:id])
  end

  def create
    record = model.new(record_params)
    return render json: record.errors, status: :unprocessable_entity unless record.save

    render json: record, status: :created, location: record
  end

  def update
    record = model.find(params[:id])
    return render json: record.errors, status: :unprocessable_entity unless record.update(record_params)

    render json: record
  end

  def destroy
    model.find(params[:id]).destroy
  end

  private

  def model
    controller_name.classify.constantize
  end

  def record_params
    params.require(controller_name.singularize).permit(:id, :name)
  end
end

class AuthorsController < ScaffoldController; end
class TagsController < ScaffoldController; end
class ShelvesController < ScaffoldController; end

class BooksController < ScaffoldController
  PERMITTED = [
    :name, :published_on, :price, :in_print, :cover, :author_id, :lock_version, { meta: {}, tag_ids: [] }
  ].freeze

  def bulk
    books = params[:_json].map { |item| Book.new(item.fetch(:book, item).permit(*PERMITTED)) }
    return render json: books.map(&:errors), status: :unprocessable_entity unless books.map(&:valid?).all?

    render json: books.each(&:save!), status: :created
  end

  private

  def record_params
    params.require(:book).permit(*PERMITTED)
  end
end

run Shop
